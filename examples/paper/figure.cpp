#include "figure.hpp"

#include <flipq/io/output_file.hpp>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <sstream>

namespace paper {
namespace {

constexpr int panel_width = 310;
constexpr int panel_height = 240;
constexpr int plot_left = 52;
constexpr int plot_right = panel_width - 16;
constexpr int plot_top = 28;
constexpr int plot_bottom = panel_height - 44;

std::string escaped(const std::string& text) {
  std::string result;
  for (const char c : text) result += c == '<' ? "&lt;" : c == '&' ? "&amp;" : std::string(1, c);
  return result;
}

/// Maps values to pixels, over a range that is widened to round ticks.
class axis {
 public:
  axis(double low, double high, int from, int to) : from_(from), to_(to) {
    if (low > high) low = high = 0;
    if (low == high) high += 1;
    const double rough = (high - low) / 6;
    const double power = std::pow(10, std::floor(std::log10(rough)));
    step_ = power * (rough > 5 * power ? 10 : rough > 2 * power ? 5 : rough > power ? 2 : 1);
    first_ = std::floor(low / step_ + 1e-9);
    last_ = std::ceil(high / step_ - 1e-9);
  }

  [[nodiscard]] double pixel(double value) const {
    return std::round(10 * (from_ + (to_ - from_) * (value / step_ - first_) / (last_ - first_))) / 10;
  }

  [[nodiscard]] std::vector<double> ticks() const {
    std::vector<double> values;
    for (int i = 0; first_ + i <= last_; ++i) values.push_back((first_ + i) * step_);
    return values;
  }

 private:
  int from_;
  int to_;
  double step_ = 1;
  double first_ = 0;
  double last_ = 1;
};

axis axis_of(const panel& plot, double point::*coordinate, bool from_zero, int from, int to) {
  double low = from_zero ? 0 : HUGE_VAL;
  double high = -low;
  for (const series& each : plot.content) {
    for (const point& at : each.points) {
      low = std::min(low, at.*coordinate);
      high = std::max(high, at.*coordinate);
    }
  }
  return {low, high, from, to};
}

class svg_writer {
 public:
  explicit svg_writer(const figure& drawing) : drawing_(drawing) {
    for (const panel& plot : drawing.panels) {
      for (const series& each : plot.content) {
        if (!each.name.empty() && entry_of(each.name) == legend_.size()) legend_.push_back(&each);
      }
    }
  }

  std::string write() {
    const int count = static_cast<int>(drawing_.panels.size());
    const int columns = drawing_.columns;
    const int width = columns * panel_width;
    text(12, 22, drawing_.title, R"(font-size="15" font-weight="bold")");
    const int top = draw_legend(width);
    for (int i = 0; i < count; ++i) {
      out_ << "<g transform=\"translate(" << i % columns * panel_width << ' ' << top + i / columns * panel_height
           << ")\">\n";
      draw_panel(drawing_.panels[i]);
      out_ << "</g>\n";
    }
    const std::string height = std::to_string(top + (count + columns - 1) / columns * panel_height);
    return R"(<svg xmlns="http://www.w3.org/2000/svg" width=")" + std::to_string(width) + R"(" viewBox="0 0 )" +
           std::to_string(width) + ' ' + height + R"(" font-family="sans-serif" font-size="11" role="img"><title>)" +
           escaped(drawing_.title) + "</title>\n" + R"(<rect width="100%" height="100%" fill="#fff"/>)" + out_.str() +
           "</svg>\n";
  }

 private:
  [[nodiscard]] std::size_t entry_of(const std::string& name) const {
    return std::find_if(legend_.begin(), legend_.end(), [&](const series* each) { return each->name == name; }) -
           legend_.begin();
  }

  /// Okabe and Ito's colours, which colour-blind readers can tell apart, less the yellow.
  [[nodiscard]] const char* colour_of(const series& each) const {
    constexpr std::array colours{"#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000", "#7a4b00"};
    return each.name.empty() ? "#888" : colours[entry_of(each.name) % colours.size()];
  }

  void text(double x, double y, const std::string& words, const char* attributes = R"(text-anchor="middle")") {
    out_ << "<text x=\"" << x << "\" y=\"" << y << "\" " << attributes << '>' << escaped(words) << "</text>\n";
  }

  void draw_marks(const series& style, const std::vector<point>& pixels) {
    if (pixels.empty()) return;
    const auto path = [&](const char* before, const char* after, const char* attributes) {
      out_ << R"(<path fill="none" stroke=")" << colour_of(style) << "\" " << attributes << " d=\"";
      for (const point& at : pixels) out_ << (&at == pixels.data() ? "M" : before) << at.x << ' ' << at.y << after;
      out_ << "\"/>\n";
    };
    if (style.style == mark::dashes) return path("L", "", R"(stroke-width="1.3" stroke-dasharray="5 3")");
    if (style.style == mark::dots) return path("M", "h0", R"(stroke-width="5" stroke-linecap="round" opacity=".65")");
    path("L", "", R"(stroke-width="1.5")");
    if (style.style == mark::line) path("M", "h0", R"(stroke-width="4.5" stroke-linecap="round")");
  }

  /// Gives the height that the title and the legend take.
  int draw_legend(int width) {
    point at{12, 42};
    for (const series* each : legend_) {
      const double length = 42 + 6.2 * static_cast<double>(each->name.size());
      if (at.x + length > width) at = {12, at.y + 17};
      draw_marks(*each, {{at.x, at.y - 4}, {at.x + 18, at.y - 4}});
      text(at.x + 25, at.y, each->name, "");
      at.x += length;
    }
    return static_cast<int>(at.y) + 6;
  }

  void draw_panel(const panel& plot) {
    const axis x = axis_of(plot, &point::x, false, plot_left, plot_right);
    const axis y = axis_of(plot, &point::y, plot.y_from_zero, plot_bottom, plot_top);
    out_ << R"(<path stroke="#e2e2e2" d=")";
    for (const double tick : x.ticks()) out_ << 'M' << x.pixel(tick) << ' ' << plot_top << 'V' << plot_bottom;
    for (const double tick : y.ticks()) out_ << 'M' << plot_left << ' ' << y.pixel(tick) << 'H' << plot_right;
    out_ << "\"/>\n";
    for (const double tick : x.ticks()) text(x.pixel(tick), plot_bottom + 15, number_text(tick));
    for (const double tick : y.ticks())
      text(plot_left - 5, y.pixel(tick) + 4, number_text(tick), R"(text-anchor="end")");
    constexpr double middle = (plot_left + plot_right) / 2.0;
    text(middle, plot_top - 9, plot.title, R"(text-anchor="middle" font-weight="bold")");
    text(middle, plot_bottom + 31, plot.x_label);
    text(-(plot_top + plot_bottom) / 2.0, 17, plot.y_label, R"x(text-anchor="middle" transform="rotate(-90)")x");
    // Where series coincide, the first is the one that shows.
    for (auto each = plot.content.rbegin(); each != plot.content.rend(); ++each) {
      std::vector<point> pixels = each->points;
      for (point& at : pixels) at = {x.pixel(at.x), y.pixel(at.y)};
      draw_marks(*each, pixels);
    }
  }

  const figure& drawing_;
  std::vector<const series*> legend_;
  std::ostringstream out_;
};

}  // namespace

std::string number_text(double value, int digits) {
  std::array<char, 32> text{};
  return {text.data(),
          std::to_chars(text.data(), text.data() + text.size(), value, std::chars_format::general, digits).ptr};
}

std::string to_svg(const figure& drawing) { return svg_writer(drawing).write(); }

void save_figures(const std::vector<figure>& figures, const std::filesystem::path& folder) {
  for (const figure& drawing : figures) {
    flipq::io::output_file file(folder / drawing.file_name);
    file.stream() << to_svg(drawing);
    file.commit();
  }
}

}  // namespace paper
