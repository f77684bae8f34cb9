// A point on the Earth.
#pragma once

namespace flipq {

/// WGS 84 degrees.
struct position {
  double latitude = 0;
  double longitude = 0;

  friend bool operator==(const position&, const position&) = default;
};

}  // namespace flipq
