#pragma once

#include <flipq/io/detail/text/coordinates.hpp>
