// Calls of the wrong shape. misuse.cmake holds each to the one error that is marked beside it.
#include <flipq/city/estimate.hpp>
#include <flipq/paper.hpp>

using namespace std::chrono_literals;
using flipq::demand_estimate;
using flipq::window_data;

struct dock {
  int number;
  bool operator==(const dock&) const = default;
};
struct ride {
  std::chrono::local_seconds start, end;
  std::chrono::seconds length;
  double hour, last_hour;
  std::string from, to;
  int from_number, to_number;
  dock from_dock, to_dock;
};
struct other {
  std::chrono::local_seconds start;
};

void records(const std::vector<ride>& rides) {
  using flipq::collect, flipq::fields;
  collect(rides, fields{&ride::start, &ride::end, &ride::from, &ride::to});  // error: start unit, end time
  collect(rides, fields{&ride::start, &ride::end, &ride::from_number, &ride::to_number});  // error: the same kinds
  collect(rides, fields{&ride::start, &ride::from, &ride::length, &ride::to});             // error: not a duration
  collect(rides, fields{&ride::start, &ride::from, &ride::end, &ride::to_number});         // error: the same kinds
  collect(rides, fields{&ride::start, &ride::from_dock, &ride::end, &ride::to_dock});  // error: operator== and a hash
  collect(rides, fields{&ride::start, &ride::from, &ride::end, &ride::to, &ride::to_dock});  // error: a vehicle
  collect(rides, fields{&other::start, &ride::from, &ride::end, &ride::to});            // error: a member of the record
  collect(rides, fields{&ride::hour, &ride::from, &ride::last_hour, &ride::to});        // error: need their unit
  collect(rides, fields{&ride::hour, &ride::from, &ride::last_hour, &ride::to}, 3600);  // error: need their unit
  flipq::city<dock> by_hand;                                                            // error: operator== and a hash
}

void events(const std::vector<flipq::event<double>>& hours, const std::vector<std::pair<double, int>>& pairs) {
  flipq::extract_gvst(hours);      // error: need their unit
  flipq::extract_gvst(pairs, 1h);  // error: an event is
}

struct counts {
  demand_estimate operator()(const window_data&) const;
};
struct unit_not_const : counts {
  counts for_unit(std::size_t);
};
struct unit_by_history final : counts {
  counts for_unit(const flipq::unit_history&) const;
};
struct city_without_run : counts {
  template <class City>
  counts for_city(const City&) const;
};
struct check_not_const : counts {
  void check_city(const flipq::city_history&);
};

void estimators(const flipq::city<int>& city) {
  flipq::estimate(city, {}, unit_not_const{});                        // error: write for_unit
  flipq::estimate(city, {}, unit_by_history{});                       // error: write for_unit
  flipq::estimate(city, {}, city_without_run{});                      // error: write for_city
  flipq::estimate(city, {}, check_not_const{});                       // error: write check_city
  flipq::estimate(city, {}, [](const window_data&) { return 1.0; });  // error: demand_estimate operator
}

void solver(std::pair<Eigen::Vector2d, Eigen::Matrix2d> (*problem)(const Eigen::Vector2d&)) {
  flipq::bounded_least_squares(problem, Eigen::RowVector2d(1, 1), {0, 0}, {2, 2});  // error: no matching
}
