#pragma once

#include <flipq/io/detail/columns/column_values.hpp>
