// Station lists, station status and idle vehicles as tables.
#pragma once

#include <flipq/feeds/detail/supply.hpp>
#include <flipq/feeds/detail/supply_columns.hpp>
#include <flipq/feeds/detail/values.hpp>
#include <flipq/io/detail/csv/table.hpp>

#include <cstddef>
#include <initializer_list>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace flipq::feeds::detail {

/// Gives each row its local time. A row dated 01/02 waits until another row shows whether days come first.
template <class Row, class Use>
class row_timer {
 public:
  row_timer(supply& into, intake& account, const std::string& file, bool in_utc, Use use)
      : into_(into), account_(account), file_(file), in_utc_(in_utc), use_(std::move(use)) {}

  /// False where `text` is no time. Rows in turn mostly share one, which is then read once.
  bool set_time(std::string_view text) {
    if (text == text_) return time_.has_value();
    text_ = text;
    time_ = io::detail::parse_timestamp(text);
    if (time_ && in_utc_ && !time_->utc_offset) time_->utc_offset = 0;
    if (time_ && time_->proves && !order_) settle(*time_->proves);
    if (time_ && time_->proves && time_->proves != order_) time_.reset();
    if (time_ && !is_open()) local_ = local(*time_);
    return time_.has_value();
  }

  void add(const Row& row, std::size_t line) {
    if (!is_open()) return deliver(local_, row, line);
    waiting_.push_back({*time_, row, line});
  }

  void finish() {
    if (waiting_.empty()) return;
    if (!into_.dates) {
      throw io::option_needed(file_ + ", line " + std::to_string(waiting_.front().line) +
                              ": no date shows whether the day or the month comes first; give --date-order dmy or mdy");
    }
    settle(*into_.dates);
  }

 private:
  struct waiting_row {
    io::detail::timestamp time;
    Row row;
    std::size_t line;
  };

  [[nodiscard]] bool is_open() const { return time_->if_day_first && !order_; }

  std::optional<double> local(io::detail::timestamp time) {
    if (time.if_day_first && order_ == io::date_order::day_first) time.seconds = *time.if_day_first;
    return into_.local_time(time, account_);
  }

  void deliver(std::optional<double> time, const Row& row, std::size_t line) {
    time ? use_(*time, row) : into_.note_repeated_hour(file_, line);
  }

  void settle(io::date_order order) {
    order_ = order;
    for (const waiting_row& waiting : std::exchange(waiting_, {})) {
      deliver(local(waiting.time), waiting.row, waiting.line);
    }
  }

  supply& into_;
  intake& account_;
  const std::string& file_;
  bool in_utc_;
  Use use_;
  std::string text_;
  std::optional<io::detail::timestamp> time_;
  std::optional<double> local_;
  std::optional<io::date_order> order_;
  std::vector<waiting_row> waiting_;
};

class supply_table {
 public:
  supply_table(io::detail::table& table, supply& into) : table_(table), columns_(table), into_(into) {}

  /// False, with no row read, where the header is of no kind that is read here.
  bool read(role given_as) {
    const bool is_list = columns_.names_stations() && (columns_.capacity || columns_.has_position());
    if (columns_.is_status() && !(is_list && given_as == role::stations)) {
      read_status();
    } else if (columns_.is_idle() && !(is_list && given_as == role::stations)) {
      read_idle();
    } else if (is_list || (given_as == role::stations && columns_.names_stations() && table_.header().size() > 1)) {
      read_list();
    } else {
      return false;
    }
    return true;
  }

 private:
  [[nodiscard]] std::string_view cell(column index) const { return index ? table_[*index] : std::string_view(); }
  [[nodiscard]] std::optional<double> number(column index) const {
    return index ? io::detail::parse_number(table_[*index]) : std::nullopt;
  }
  [[nodiscard]] std::optional<position> place() const {
    return as_position(cell(columns_.latitude), cell(columns_.longitude));
  }

  /// Says which columns are read, once for each layout.
  void note_columns(std::initializer_list<std::pair<std::string_view, column>> roles, bool of_stations) {
    std::string text;
    const auto mention = [&](std::string_view role, column index) {
      if (!index) return;
      text.append(text.empty() ? "" : ", ")
          .append(role)
          .append("=")
          .append(io::detail::in_quotes(table_.header()[*index]));
    };
    for (std::size_t i = 0; i < label_count && of_stations; ++i) mention(label_names[i], columns_.labels[i]);
    for (const auto& [role, index] : roles) mention(role, index);
    mention("latitude", columns_.latitude);
    mention("longitude", columns_.longitude);
    into_.layouts[text].add(table_.name());
  }

  std::string_view time_text() {
    if (!columns_.date) return cell(columns_.time);
    return joined_time_.assign(cell(columns_.date)).append(" ").append(cell(columns_.time));
  }

  /// Moves to the next row that lines up with the header. Joined files repeat the header among their rows.
  bool next(intake& account) {
    const std::vector<std::string>& header = table_.header();
    while (table_.next()) {
      if (table_[0] == header[0] && table_[1] == header[1]) continue;
      // A list's last columns are often blank, but a poll that lacks some was cut short as it was written.
      if (table_.size() == header.size() || (table_.size() < header.size() && &account == &into_.list_intake))
        return true;
      skip(account,
           table_.size() > header.size() ? "with more cells than the header" : "with fewer cells than the header");
    }
    return false;
  }

  template <class Timer>
  bool next_timed(intake& account, Timer& timer) {
    while (next(account)) {
      if (timer.set_time(time_text())) return true;
      skip(account, "without a readable time");
    }
    return false;
  }

  void skip(intake& account, std::string_view fault) {
    ++account.records;
    account.skip(fault, table_.name(), table_.line());
  }

  void read_station(station& record) const {
    for (std::size_t i = 0; i < label_count; ++i) {
      if (!columns_.labels[i]) continue;
      const std::string_view label = cell(columns_.labels[i]);
      record.labels[i] = io::detail::is_missing(label) ? std::string_view() : label;
    }
    record.location = place();
    record.capacity = as_capacity(number(columns_.capacity));
  }

  void read_list() {
    into_.list_intake.files.add(table_.name());
    note_columns({{"capacity", columns_.capacity}}, true);
    station record;
    while (next(into_.list_intake)) {
      read_station(record);
      into_.add_listed(record, cell(columns_.capacity), cell(columns_.latitude), table_.name(), table_.line());
    }
  }

  void read_status() {
    using status_row = std::pair<std::size_t, stock_poll>;
    intake& account = into_.status_intake;
    account.files.add(table_.name());
    note_columns({{"date", columns_.date},
                  {"time", columns_.time},
                  {"vehicles", columns_.vehicles},
                  {"free_docks", columns_.free_docks},
                  {"installed", columns_.installed},
                  {"renting", columns_.renting},
                  {"returning", columns_.returning},
                  {"state", columns_.state},
                  {"capacity", columns_.capacity}},
                 true);
    const auto use = [&](double time, const status_row& row) {
      into_.polled.stations[row.first].polls.emplace_back(row.second).time = time;
    };
    row_timer<status_row, decltype(use)> timer(into_, account, table_.name(), columns_.in_utc, use);
    station record;
    while (next_timed(account, timer)) {
      read_station(record);
      const bool closed = columns_.state && names_closure(cell(columns_.state));
      const std::optional<stock_poll> poll =
          into_.admit_status(record,
                             {as_count(number(columns_.vehicles)), as_count(number(columns_.free_docks)),
                              closed ? false : parse_flag(cell(columns_.installed), true),
                              parse_flag(cell(columns_.renting), true), parse_flag(cell(columns_.returning), true)},
                             table_.name(), table_.line());
      if (poll) timer.add({into_.polled.add(record), *poll}, table_.line());
    }
    timer.finish();
  }

  [[nodiscard]] std::optional<vehicle_state> state() const {
    const auto flagged =
        state_of(parse_flag(cell(columns_.reserved), false), parse_flag(cell(columns_.disabled), false));
    return flagged == vehicle_state::available && columns_.state ? state_named(cell(columns_.state)) : flagged;
  }

  void read_idle() {
    struct idle_row {
      std::string id;
      idle_vehicle vehicle;
    };
    intake& account = into_.idle_intake;
    account.files.add(table_.name());
    note_columns({{"date", columns_.date},
                  {"time", columns_.time},
                  {"vehicle", columns_.vehicle_id},
                  {"reserved", columns_.reserved},
                  {"disabled", columns_.disabled},
                  {"state", columns_.state},
                  {"charge", columns_.charge}},
                 false);
    const auto use = [&](double time, const idle_row& row) {
      idle_vehicle vehicle = row.vehicle;
      vehicle.id = row.id;
      into_.idle.add(time, vehicle);
    };
    row_timer<idle_row, decltype(use)> timer(into_, account, table_.name(), columns_.in_utc, use);
    idle_row row;
    while (next_timed(account, timer)) {
      row.id = cell(columns_.vehicle_id);
      const std::optional<position> location = place();
      const std::optional<vehicle_state> now = state();
      if (!into_.admit_idle(row.id, now, location, table_.name(), table_.line())) continue;
      row.vehicle = {{}, *location, *now, number(columns_.charge)};
      timer.add(row, table_.line());
    }
    timer.finish();
  }

  io::detail::table& table_;
  supply_columns columns_;
  supply& into_;
  std::string joined_time_;
};

}  // namespace flipq::feeds::detail
