// The former place of detail/encoding.hpp.
#pragma once

#include <flipq/io/detail/encoding.hpp>
