// Saves rows as CSV, under the column names of the program's own table.
import { element } from "./dom.js";
import { ALL, perHour, results } from "./model.js";
import { planOf } from "./plan_model.js";
import { state } from "./state.js";

/** @typedef {Record<string, (row: Row) => string | number | null | undefined>} CsvColumns */

/** @type {CsvColumns} */
const ESTIMATE_CSV = {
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
  full_share: (row) => row.full,
  returns_refused: (row) => row.refused,
  riders_walked: (row) => row.walked,
  first_choice_per_hour: (row) => perHour(row, row.firstChoice),
  refused_low: (row) => row.refusedRange?.[0],
  refused_high: (row) => row.refusedRange?.[1],
};

/** @type {CsvColumns} */
const PLAN_CSV = {
  ...Object.fromEntries(["unit", "name", "latitude", "longitude"].map((name) => [name, ESTIMATE_CSV[name]])),
  capacity: (row) => planOf(row.index)?.capacity,
  capacity_source: ESTIMATE_CSV.capacity_source,
  vehicles: (row) => planOf(row.index)?.vehicles,
  vehicles_low: (row) => planOf(row.index)?.range[0],
  vehicles_high: (row) => planOf(row.index)?.range[1],
  move: (row) => planOf(row.index)?.move,
  riders_lost: (row) => planOf(row.index)?.lost,
  returns_refused: (row) => planOf(row.index)?.refused,
  status: (row) => planOf(row.index)?.status,
  failures_saved: (row) => planOf(row.index)?.saving,
};

const CSV_COLUMNS = results.plan ? PLAN_CSV : ESTIMATE_CSV;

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
  const name = results.plan ? "plan" : `${state.method.name}-${hours}`;
  element("a", { href: URL.createObjectURL(file), download: `flipq-${name}.csv` }).click();
}
