// Everything that estimates. Reading and writing files is in io/ and feeds/.
#pragma once

#include <flipq/city/estimate.hpp>
#include <flipq/city/methods.hpp>
#include <flipq/estimate/bounded_least_squares.hpp>
#include <flipq/estimate/busy_time.hpp>
#include <flipq/estimate/ks_test.hpp>
#include <flipq/estimate/newton.hpp>
#include <flipq/estimate/one_sided.hpp>
#include <flipq/estimate/two_sided.hpp>
#include <flipq/queue/distribution.hpp>
#include <flipq/queue/events.hpp>
#include <flipq/queue/gvst.hpp>
#include <flipq/queue/likelihood.hpp>
#include <flipq/simulate/city.hpp>
#include <flipq/simulate/unit.hpp>
#include <flipq/stock/hidden_stock.hpp>
#include <flipq/trips/collect.hpp>
#include <flipq/trips/dockless.hpp>
#include <flipq/trips/grid.hpp>
#include <flipq/version.hpp>
