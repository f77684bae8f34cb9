// What the words in a column's name say about it, in the languages that operators publish in.
#pragma once

#include <flipq/io/detail/text/text.hpp>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace flipq::io::detail {

/// A set of the meanings below.
using meanings = std::uint32_t;

namespace means {
inline constexpr meanings start = 1U << 0;
inline constexpr meanings end = 1U << 1;
inline constexpr meanings time = 1U << 2;
inline constexpr meanings date = 1U << 3;
inline constexpr meanings station = 1U << 4;
inline constexpr meanings spot = 1U << 5;  ///< A dock or a zone: the unit only where no station is named.
inline constexpr meanings id = 1U << 6;
inline constexpr meanings number = 1U << 7;
inline constexpr meanings name = 1U << 8;
inline constexpr meanings latitude = 1U << 9;
inline constexpr meanings longitude = 1U << 10;
inline constexpr meanings vehicle = 1U << 11;
inline constexpr meanings ride = 1U << 12;
inline constexpr meanings duration = 1U << 13;
inline constexpr meanings milliseconds = 1U << 14;
inline constexpr meanings seconds = 1U << 15;
inline constexpr meanings minutes = 1U << 16;
inline constexpr meanings hours = 1U << 17;
inline constexpr meanings utc = 1U << 18;
inline constexpr meanings local = 1U << 19;
inline constexpr meanings rental = 1U << 20;  ///< The start in "rental station", and the ride in "rental id".
inline constexpr meanings stop = 1U << 21;    ///< The end in "stop time", and a station in "start stop".
inline constexpr meanings time_unit = milliseconds | seconds | minutes | hours;
}  // namespace means

/// Words as column_key() writes them.
inline const std::map<std::string_view, meanings>& vocabulary() {
  static const auto words = [] {
    const std::vector<std::pair<meanings, std::string_view>> lists{
        {means::start,
         "start started starting begin began beginning from origin orig source departure depart departed checkout "
         "pickup unlock unlocked unplug inicio inicial origen retiro salida desenganche origem retirada partida debut "
         "origine emprunt sortie beginn anfang von abfahrt ausleih ausleihe entlehn inizio partenza prelievo vertrek "
         "strt checkedout pickedup undocked abfahrts abholung abhol ritiro van fran lahto alku wynajmu wypozyczenia "
         "rozpoczecia zacatek vypujcky начало начала отправления fra 대여 시작 借車 借车 开始 開始 起点 貸出"},
        {means::end,
         "end ended ending finish finished to until destination dest arrival arrive arrived return returned checkin "
         "dropoff lock locked plug fin final destino arribo llegada devolucion enganche fim chegada devolucao arrivee "
         "retour ende bis nach ziel ankunft ankunfts ruckgabe fine arrivo destinazione riconsegna eind einde "
         "checkedin droppedoff docked rueckgabe restitution restituzione naar till konec vraceni конец окончание "
         "окончания прибытия aankomst til slutt slut paluu loppu zwrotu zakonczenia 반납 종료 還車 还车 结束 結束 终点 "
         "終了 返却"},
        {means::time,
         "time at timestamp datetime ts dt tm hora horario heure zeit zeitpunkt uhrzeit ora orario tijd tid tidspunkt "
         "tidpunkt hourtime cas время aika czas godzina 일시 시간 시각 時間 时间 日時 時刻"},
        {means::date, "date fecha data datum dato paiva дата 일자 日期"},
        {means::station,
         "station stn kiosk hub terminal place unit port emplacement estacion cicloestacion estacao stazione stasjon "
         "stations statn borne estacio asema aseman stanice станция станции stacja 대여소 站 站点 場站 ポート"},
        {means::spot, "dock zone area location loc cell ort"},
        {means::id, "id pk uuid uid identifier identifiant"},
        {means::number, "number num no n nr code numero nummer codigo codice numer 번호 编号 代號"},
        {means::name, "name nombre nome nom naam navn namn nimi nazwa 명 名 名称 名稱"},
        {means::latitude, "lat latitude latitud latitudine breite breitengrad y 위도 纬度 緯度"},
        {means::longitude, "lon lng long longitude longitud longitudine laengengrad langengrad x 경도 经度 經度 経度"},
        {means::vehicle,
         "bike bicycle cycle vehicle scooter device rideable bici bicicleta bicicletta vehiculo velo vehicule fahrrad "
         "rad fahrzeug fiets sykkel roweru 자전거"},
        {means::ride,
         "ride trip journey travel booking order viaje recorrido viagem trajet course fahrt buchung viaggio corsa rit"},
        {means::duration, "duration elapsed duracion duracao duree dauer durata duur varighet kesto 이용시간"},
        {means::milliseconds, "ms msec millis milliseconds"},
        {means::seconds, "s sec secs second seconds segundos secondes sekunden secondi"},
        {means::minutes, "min mins minute minutes minutos minuten minuti 분"},
        {means::hours, "hours hrs horas heures stunden"},
        {means::utc, "utc gmt"},
        {means::local, "local locale lokal useastern uscentral usmountain uspacific"},
        {means::rental, "rental rent hire miet"},
        {means::stop, "stop stopped"},
        {means::date | means::time, "dateandtime timeanddate fechayhora dateetheure dataehora dataeora"},
        {0,
         "details uncapped of in on the d de del du da do di la der total ciclo geo gps centroid point epoch unix hal "
         "position coordinates coords geom geometry wkt route properties attributes fields"},
    };
    std::map<std::string_view, meanings> result;
    for (auto [meaning, list] : lists) {
      while (!list.empty()) {
        const std::string_view word = list.substr(0, list.find(' '));
        result.emplace(word, meaning);
        list.remove_prefix(std::min(list.size(), word.size() + 1));
      }
    }
    return result;
  }();
  return words;
}

/// Settles the words whose meaning depends on the others.
inline meanings in_context(meanings words) {
  const bool has_side = (words & (means::start | means::end)) != 0;
  if ((words & means::stop) != 0) words |= has_side ? means::station : means::end;
  if ((words & means::rental) != 0) {
    constexpr meanings of_one_end = means::station | means::time | means::date | means::latitude | means::longitude;
    const bool is_start = (words & (means::start | means::end)) == 0 && (words & of_one_end) != 0;
    words |= is_start ? means::start : means::ride;
  }
  return words & ~(means::stop | means::rental);
}

/// A heading's column_key(), and where its spaces, punctuation and capitals part it into words.
struct written_words {
  std::string key{};
  std::vector<bool> is_edge{true};  ///< Before each byte of the key, and after the last.

  explicit written_words(std::string_view heading) {
    const auto is_upper = [](char c) { return c != lower_case(c); };
    for (char before = ' '; !heading.empty();) {
      const std::string_view rest = heading;
      take_character(heading);
      const std::string letter = column_key(rest.substr(0, rest.size() - heading.size()));
      const bool starts_lower = !heading.empty() && is_letter(heading[0]) && !is_upper(heading[0]);
      if (letter.empty() || !is_ascii(letter) || (is_upper(rest[0]) && (!is_upper(before) || starts_lower))) {
        is_edge.back() = true;
      }
      before = rest[0];
      if (key.empty() && all_digits(letter)) continue;  // Some exports number their columns.
      key += letter;
      is_edge.resize(key.size() + 1);
      if (!is_ascii(letter)) is_edge.back() = true;
    }
    is_edge.back() = true;
  }

  /// Whether the known word from `from` to `to` is meant, and not there by chance. Short words would spell almost
  /// anything: "day" is not "da y", nor "trips" "trip s".
  [[nodiscard]] bool is_meant(std::size_t from, std::size_t to, bool after_short_word) const {
    const auto edge = [&](std::size_t at) { return is_edge.begin() + static_cast<std::ptrdiff_t>(at); };
    if (is_edge[from]) return to - from > 1 || is_edge[to];
    if (std::find(edge(from), edge(to), true) != edge(to)) return false;
    if (to - from == 1) return is_edge[to] && (key[from] == 'x' || key[from] == 'y') && !after_short_word;
    return !is_short(to - from) || !after_short_word || key.substr(from) == "id";
  }

  static bool is_short(std::size_t letters) { return letters <= 2; }
};

/// The meanings of the fewest known words that spell the whole of `heading`. A name with any unknown word has none,
/// so that "start_station_description" and "plan_duration" are not taken for what they resemble.
inline meanings meanings_of(std::string_view heading) {
  constexpr std::size_t longest_heading = 120;
  if (heading.size() > longest_heading) return 0;
  const written_words written(heading);
  const std::string_view key = written.key;
  struct reading {
    int words = 0;
    meanings meant = 0;
    bool ends_short = false;
  };
  std::vector<std::optional<reading>> best(key.size() + 1);  // Of each prefix.
  best[0] = reading{};
  for (std::size_t from = 0; from < key.size(); ++from) {
    for (std::size_t to = from + 1; best[from] && to <= key.size(); ++to) {
      const std::string_view part = key.substr(from, to - from);
      const auto word = vocabulary().lower_bound(part);
      if (word == vocabulary().end() || !word->first.starts_with(part)) break;
      if (word->first != part || !written.is_meant(from, to, best[from]->ends_short)) continue;
      if (best[to] && best[to]->words <= best[from]->words + 1) continue;
      best[to] = reading{best[from]->words + 1, best[from]->meant | word->second, written_words::is_short(part.size())};
    }
  }
  return best.back() ? in_context(best.back()->meant) : 0;
}

}  // namespace flipq::io::detail
