#pragma once

#include <flipq/io/detail/csv/csv_scan.hpp>
