// Saves rows as CSV, under the column names of the program's own table.
import { element } from "./dom.js";
import { ALL, perHour, results } from "./model.js";
import { state } from "./state.js";

/** @type {Record<string, (row: Row) => string | number | null | undefined>} */
const CSV_COLUMNS = {
  unit: (row) => row.unit.id,
  window: (row) => results.windows[ALL === 1 ? 0 : row.window] ?? "all",
  method: () => state.method.name,
  name: (row) => row.unit.name,
  latitude: (row) => row.unit.at?.[0],
  longitude: (row) => row.unit.at?.[1],
  capacity: (row) => row.unit.capacity,
  capacity_source: (row) => (row.unit.inferred ? "inferred" : "given"),
  pick_ups: (row) => row.observed,
  drop_offs: (row) => row.unit.dropOffs[row.window],
  hours: (row) => row.hours,
  observed_per_hour: (row) => perHour(row, row.observed),
  demand_per_hour: (row) => perHour(row, row.estimated),
  demand_low: (row) => perHour(row, row.low),
  demand_high: (row) => perHour(row, row.high),
  riders_lost: (row) => row.lost,
  stockout_ratio: (row) => row.ratio,
  empty_share: (row) => row.empty,
  status: (row) => row.status,
  ...(results.simulated && { true_per_hour: (/** @type {Row} */ row) => perHour(row, row.truth) }),
};

/**
 * Text that a spreadsheet would run as a formula gets a leading apostrophe, as in the program's own CSV.
 * @param {string | number | null | undefined} value
 */
function csvField(value) {
  if (typeof value === "number") return String(Number(value.toPrecision(9)));
  const text = value ?? "";
  const formula = /^\s*([=@][^]|[+-][^]*[^\d.])/.test(text);
  return formula || /[",;\t\r\n]/.test(text) ? `"${formula ? "'" : ""}${text.replaceAll('"', '""')}"` : text;
}

/** @param {Row[]} rows */
export function saveCsv(rows) {
  const lines = [
    Object.keys(CSV_COLUMNS),
    ...rows.map((row) => Object.values(CSV_COLUMNS).map((value) => csvField(value(row)))),
  ];
  // The byte-order mark tells Excel that the file is UTF-8.
  const file = new Blob(["\ufeff", ...lines.map((line) => `${line.join(",")}\r\n`)], { type: "text/csv" });
  const hours = results.windows[state.window]?.replaceAll(":", "") ?? "all";
  element("a", { href: URL.createObjectURL(file), download: `flipq-${state.method.name}-${hours}.csv` }).click();
}
