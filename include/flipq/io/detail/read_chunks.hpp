#pragma once

#include <flipq/io/detail/csv/read_chunks.hpp>
