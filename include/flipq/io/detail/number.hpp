#pragma once

#include <flipq/io/detail/text/number.hpp>
