// Small multiples of line, scatter and histogram plots, as SVG.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace paper {

struct point {
  double x = 0;
  double y = 0;
};

enum class mark {
  line,    ///< Joined, with a dot at each point.
  dashes,  ///< For the paper's values, and for references.
  dots,
  outline,  ///< Joined, without dots.
};

/// Series of one name share a colour and an entry in the legend. One without a name is a grey reference.
struct series {
  std::string name;
  mark style = mark::line;
  std::vector<point> points{};
};

struct panel {
  std::string title;
  std::string x_label;
  std::string y_label;
  std::vector<series> content{};
  bool y_from_zero = true;
};

struct figure {
  std::string file_name;
  std::string title;
  std::vector<panel> panels{};
  int columns = 3;
};

std::string to_svg(const figure& drawing);

/// Writes each figure into `folder`, whole or not at all.
void save_figures(const std::vector<figure>& figures, const std::filesystem::path& folder);

/// A number as CSV and labels show it, to `digits` significant digits.
std::string number_text(double value, int digits = 6);

}  // namespace paper
