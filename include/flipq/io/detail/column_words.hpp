#pragma once

#include <flipq/io/detail/columns/column_words.hpp>
