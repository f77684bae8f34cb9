#pragma once

#include <flipq/io/detail/trips/merge_stations.hpp>
