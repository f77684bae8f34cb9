// Everything that estimates. Reading and writing files is in io/ and feeds/.
#pragma once

#include <flipq/check/check.hpp>
#include <flipq/city/estimate.hpp>
#include <flipq/city/from_polls.hpp>
#include <flipq/city/methods.hpp>
#include <flipq/city/totals.hpp>
#include <flipq/estimate/busy_time.hpp>
#include <flipq/paper.hpp>
#include <flipq/plan/plan_stock.hpp>
#include <flipq/simulate/city.hpp>
#include <flipq/simulate/replay.hpp>
#include <flipq/simulate/unit.hpp>
#include <flipq/stock/hidden_stock.hpp>
#include <flipq/trips/collect.hpp>
#include <flipq/trips/dockless.hpp>
#include <flipq/trips/grid.hpp>
#include <flipq/version.hpp>
