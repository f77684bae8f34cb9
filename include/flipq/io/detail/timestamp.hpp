#pragma once

#include <flipq/io/detail/time/timestamp.hpp>
