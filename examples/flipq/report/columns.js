// The columns of the table of units: those of the estimate, or those of a plan.
import { element } from "./dom.js";
import { capitalised, percent, rate, span, statusMeaning, statusText, tenths, whole } from "./format.js";
import { perHour, results, UNIT_NOUN, unitName } from "./model.js";
import { moveText, rangeText } from "./plan_model.js";
import { unitLink } from "./state.js";

/**
 * @typedef {object} Column
 * @property {string} name
 * @property {(row: Row) => string | number | null} value
 * @property {(row: Row) => Node | string} text
 * @property {boolean} [optional] left out where the method gives no such value
 */

/**
 * @param {string} name
 * @param {(row: Row) => number | null} value
 * @param {(value: number | null) => string} format
 * @returns {Column}
 */
const numberColumn = (name, value, format) => ({ name, value, text: (row) => format(value(row)) });

/**
 * @param {(row: Row) => string} status
 * @returns {Column}
 */
const statusColumn = (status) => ({
  name: "Status",
  value: status,
  text: (row) => element("span", { title: statusMeaning(status(row)) }, statusText(status(row))),
});

/** @type {Column[]} */
const ESTIMATE_COLUMNS = [
  { name: "Riders lost", value: (row) => row.lost, text: (row) => whole(row.lost) + (row.doubtful ? "?" : "") },
  {
    name: "95% interval",
    value: (row) => row.lostRange?.[0] ?? null,
    text: (row) => span(row.lostRange),
    optional: true,
  },
  { ...numberColumn("Walked on", (row) => row.walked, whole), optional: true },
  { ...numberColumn("Returns refused", (row) => row.refused, whole), optional: true },
  numberColumn("Trips served", (row) => row.observed, whole),
  numberColumn("Observed per hour", (row) => perHour(row, row.observed), rate),
  numberColumn("Estimated per hour", (row) => perHour(row, row.estimated), rate),
  ...(results.simulated ? [numberColumn("True per hour", (row) => perHour(row, row.truth), rate)] : []),
  numberColumn("Share lost", (row) => row.ratio, percent),
  { ...numberColumn("Time empty", (row) => row.empty, percent), optional: true },
  { ...numberColumn("Time full", (row) => row.full, percent), optional: true },
  statusColumn((row) => row.status),
];

/**
 * @param {Plan} plan
 * @returns {Column[]}
 */
function planColumns({ units }) {
  const column = (
    /** @type {string} */ name,
    /** @type {"saving" | "move" | "vehicles" | "capacity" | "lost" | "refused"} */ member,
    format = whole,
  ) => numberColumn(name, (row) => units[row.index][member] ?? null, format);
  return [
    column("Failures saved", "saving", tenths),
    { ...column("Move", "move", moveText), optional: true },
    column("Open with", "vehicles"),
    { name: "No truck within", value: (row) => units[row.index].range[0], text: (row) => rangeText(units[row.index]) },
    column("Capacity", "capacity"),
    column("Riders lost a day", "lost", tenths),
    { ...column("Returns refused a day", "refused", tenths), optional: true },
    statusColumn((row) => units[row.index].status),
  ];
}

/** @type {Column[]} */
export const COLUMNS = [
  { name: capitalised(UNIT_NOUN), value: (row) => unitName(row.unit), text: (row) => unitLink(row.index) },
  ...(results.plan ? planColumns(results.plan) : ESTIMATE_COLUMNS),
];
