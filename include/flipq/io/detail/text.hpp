#pragma once

#include <flipq/io/detail/text/text.hpp>
