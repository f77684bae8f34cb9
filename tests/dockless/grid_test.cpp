#include <flipq/detail/random.hpp>
#include <flipq/trips/grid.hpp>

#include <cmath>
#include <stdexcept>

#include "support/catch.hpp"

using flipq::detail::metres_between;

TEST_CASE("distances agree with the published lengths of a degree") {
  CHECK(metres_between({-0.5, 0}, {0.5, 0}) == Approx(110574).margin(1));
  CHECK(metres_between({60, 10}, {60, 11}) == Approx(55800).margin(1));
  CHECK(metres_between({0, 179.5}, {0, -179.5}) == Approx(111319.5).margin(1));
}

TEST_CASE("cells are squares of the right size that hold their points, at any latitude") {
  flipq::detail::random_stream random(1);
  for (const double metres : {50.0, 800.0, 5000.0}) {
    const flipq::grid cells(metres);
    for (int i = 0; i < 500; ++i) {
      const flipq::position point{random.uniform(-85, 85), random.uniform(-180, 180)};
      const flipq::grid::cell cell = cells.cell_of(point);
      const auto corners = cells.corners(cell);
      CAPTURE(metres, point.latitude, point.longitude);
      for (int side = 0; side < 4; ++side) {
        REQUIRE(metres_between(corners[side], corners[(side + 1) % 4]) == Approx(metres).epsilon(0.01));
      }
      REQUIRE((corners[0].latitude <= point.latitude && point.latitude <= corners[2].latitude));
      REQUIRE((corners[0].longitude <= point.longitude && point.longitude <= corners[2].longitude));
      REQUIRE(cells.cell_of(cells.centre(cell)) == cell);
    }
  }
}

TEST_CASE("the poles and the antimeridian have cells, and what is off the Earth has none") {
  const flipq::grid cells(800);
  CHECK(cells.cell_of({10, 180}) == cells.cell_of({10, -180}));
  CHECK(cells.centre(cells.cell_of({90, 0})).latitude > 89.99);
  CHECK(cells.name(cells.cell_of({-90, -180})) == "800m-r0-c0");
  CHECK_THROWS_AS(cells.cell_of({90.1, 0}), std::invalid_argument);
  CHECK_THROWS_AS(cells.cell_of({0, std::nan("")}), std::invalid_argument);
  CHECK_THROWS_AS(flipq::grid(0), std::invalid_argument);
}
