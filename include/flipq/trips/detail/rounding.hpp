#pragma once

#include <flipq/trips/detail/coverage/rounding.hpp>
