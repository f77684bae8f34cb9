// The run's results, and rows of the table worked out from them.
import { byId } from "./dom.js";
import { hoursText } from "./format.js";

/** @type {Results} */
export const results = JSON.parse(byId("results").textContent ?? "");

/** The index that stands for all the windows together. */
export const ALL = results.windows.length;

export const UNIT_NOUN = results.gridMetres === null ? "station" : "cell";

/** Whether the windows are the 24 hours in order. */
export const HOURLY = ALL === 24 && results.windows.every((label, hour) => label === hourLabel(hour));

/** @param {number} hour */
export function hourLabel(hour) {
  return [hour, hour + 1].map((edge) => `${String(edge).padStart(2, "0")}:00`).join("-");
}

/** @param {number} window */
export function windowName(window) {
  if (window !== ALL) return hoursText(results.windows[window]);
  return HOURLY ? "all day" : ALL === 1 ? hoursText(results.windows[0]) : "all windows";
}

/**
 * A cell's centre, in a form that any map can look up; nothing for a station.
 * @param {Unit} unit
 */
export const centreText = (unit) => unit.corners && unit.at?.map((degrees) => degrees.toFixed(4)).join(", ");

/** @param {Unit} unit */
export const unitName = (unit) => unit.name || centreText(unit) || unit.id;

/**
 * @param {Method} method
 * @param {number} index
 * @param {number} window
 * @returns {Row}
 */
export function rowOf(method, index, window) {
  const unit = results.units[index];
  const estimates = method.units[index];
  const observed = unit.pickUps[window];
  const [extra, low, high] = [estimates.extra, estimates.low, estimates.high].map((list) => list?.[window] ?? null);
  const status = results.statuses[estimates.status.charCodeAt(window) - "a".charCodeAt(0)];
  const lost = extra === null ? null : Math.max(0, extra);
  const [refusedLow, refusedHigh] = [estimates.refusedLow, estimates.refusedHigh].map((list) => list?.[window] ?? null);
  const walkIns = estimates.walkIns?.[window] ?? null;
  return {
    index,
    unit,
    window,
    hours: unit.hours[window],
    observed,
    estimated: extra === null ? null : observed + extra,
    low: low === null ? null : Math.max(0, observed + low),
    high: high === null ? null : observed + high,
    lost,
    lostRange: low === null || high === null ? null : [Math.max(0, low), Math.max(0, high)],
    ratio: lost ? lost / (observed + lost) : lost,
    empty: estimates.empty?.[window] ?? null,
    full: estimates.full?.[window] ?? null,
    refused: estimates.refused?.[window] ?? null,
    refusedRange: refusedLow === null || refusedHigh === null ? null : [refusedLow, refusedHigh],
    walked: estimates.walked?.[window] ?? null,
    firstChoice: extra === null || walkIns === null ? null : observed + extra - walkIns,
    truth: unit.truth?.[window] ?? null,
    status,
    // Every row of a run on polls alone has that status, so it sets none apart.
    doubtful: extra !== null && status !== "ok" && status !== "from_polls",
  };
}

/**
 * A row for each unit.
 * @param {Method} method
 * @param {number} window
 */
export const rowsIn = (method, window) => results.units.map((_, index) => rowOf(method, index, window));

/**
 * A row for each window.
 * @param {Method} method
 * @param {number} index
 */
export const rowsOfUnit = (method, index) => results.windows.map((_, window) => rowOf(method, index, window));

/**
 * The status of the doubtful rows that lost most riders.
 * @param {Row[]} rows
 */
export function chiefDoubt(rows) {
  /** @type {Map<string, number>} */
  const losses = new Map();
  for (const { doubtful, status, lost } of rows)
    if (doubtful) losses.set(status, (losses.get(status) ?? 0) + (lost ?? 0));
  return [...losses].sort((a, b) => b[1] - a[1])[0]?.[0] ?? "doubtful";
}

/**
 * @param {Row} row
 * @param {number | null} riders
 */
export const perHour = (row, riders) => (riders === null || row.hours <= 0 ? null : riders / row.hours);

/** @param {number} riders over all the reported days */
export const perDay = (riders) => riders / Math.max(1, results.days.length);

/**
 * Null where there is no value; time that the data does not cover has no observed count either.
 * @param {Row} row
 * @param {Exclude<Measure, "plan">} measure
 */
export const measured = (row, measure) => (row.hours > 0 ? row[measure] : null);

/** @param {(number | null)[]} values */
export const largest = (values) => values.reduce((/** @type {number} */ most, value) => Math.max(most, value ?? 0), 0);
