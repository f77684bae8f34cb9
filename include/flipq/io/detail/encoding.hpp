#pragma once

#include <flipq/io/detail/text/encoding.hpp>
