#pragma once

#include <flipq/io/detail/csv/table.hpp>
