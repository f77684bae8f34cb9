// The outside project's own record type.
#pragma once

#include <chrono>
#include <string>
#include <vector>

struct Ride {
  std::chrono::sys_seconds start;
  std::string from;
  std::chrono::sys_seconds end;
  std::string to;
};

std::vector<Ride> simulated_rides();

/// Writes the rides as a trip file, and counts the pick-ups that flipq::feeds reads from it.
std::size_t pick_ups_through_a_file(const std::vector<Ride>& rides);
