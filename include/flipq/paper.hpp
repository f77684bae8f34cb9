// The paper's method alone: GVSTs from trips or events, their distribution, the three estimators and the test of fit.
#pragma once

#include <flipq/estimate/ks_test.hpp>
#include <flipq/estimate/newton.hpp>
#include <flipq/estimate/one_sided.hpp>
#include <flipq/estimate/two_sided.hpp>
#include <flipq/queue/events.hpp>
#include <flipq/queue/trips.hpp>
