#pragma once

#include <flipq/io/detail/trips/trip_loader.hpp>
