#pragma once

#include <flipq/io/detail/time/iso_time.hpp>
