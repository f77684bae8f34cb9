#pragma once

#include <flipq/io/detail/stations/merge_stations.hpp>
