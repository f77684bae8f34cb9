// One unit in detail.
import { byId, columnHead, element, figure, fill, note, roomIn, table } from "./dom.js";
import { capitalised, percent, rate, span, statusMeaning, statusText, whole } from "./format.js";
import {
  centreText,
  chiefDoubt,
  perHour,
  results,
  rowOf,
  rowsOfUnit,
  UNIT_NOUN,
  unitName,
  windowName,
} from "./model.js";
import { unitPlan } from "./plan.js";
import { state, watch } from "./state.js";
import { demandChart, endsChart, gvstChart, hoursChart } from "./unit_charts.js";

/**
 * The chart's numbers, for the keyboard and for screen readers.
 * @param {Row[]} rows
 */
function windowTable(rows) {
  const hasDocks = rows.some((row) => row.refused !== null);
  const head = ["Window", "Observed /h", "Estimated /h", "Lost", ...(hasDocks ? ["Refused"] : []), "Status"].map(
    (name) => columnHead(name),
  );
  const body = rows.map((row) => {
    const cells = [
      rate(perHour(row, row.observed)),
      rate(perHour(row, row.estimated)),
      whole(row.lost),
      ...(hasDocks ? [whole(row.refused)] : []),
      statusText(row.status),
    ];
    return element(
      "tr",
      { class: row.doubtful ? "doubtful" : "" },
      element("th", { scope: "row" }, windowName(row.window)),
      ...cells.map((text) => element("td", {}, text)),
    );
  });
  return element(
    "details",
    {},
    element("summary", { class: "note" }, "Figures by window"),
    element("div", { class: "scroll" }, table(head, body)),
  );
}

/** @param {Row} row */
function unitFigures(row) {
  const { worstHours } = state.method.units[row.index];
  const lostRemark =
    row.lost === null ? "no estimate" : row.lostRange ? span(row.lostRange) : `${percent(row.ratio)} of demand`;
  return element(
    "dl",
    { class: "figures" },
    figure("Trips served", whole(row.observed), windowName(row.window)),
    figure("Riders lost", whole(row.lost) + (row.doubtful ? "?" : ""), lostRemark, row.doubtful ? "doubtful" : "loss"),
    worstHours && figure("Refill by", worstHours.slice(0, 5), `worst until ${worstHours.slice(6)}`),
    row.walked !== null && figure("Walked on", whole(row.walked), "of the riders lost"),
    row.refused !== null &&
      figure("Returns refused", whole(row.refused), row.refusedRange ? span(row.refusedRange) : "", "refusal"),
  );
}

function drawUnit() {
  const panel = byId("unit");
  const width = roomIn(panel);
  const row = rowOf(state.method, state.unit, state.window);
  const rows = rowsOfUnit(state.method, state.unit);
  const { id, name, corners, capacity, inferred } = results.units[state.unit];
  const doubt = `${row.doubtful ? "Doubtful" : "No estimate"}: ${statusMeaning(row.status === "doubtful" ? chiefDoubt(rows) : row.status)}.`;
  fill(
    panel,
    element("h2", { id: "unit-name" }, unitName(row.unit)),
    note(
      `${capitalised(UNIT_NOUN)} `,
      element("bdi", {}, id),
      name && corners && ` · centre ${centreText(row.unit)}`,
      ` · capacity ${capacity}${inferred ? " (inferred)" : ""}`,
      row.empty !== null && ` · empty ${percent(row.empty)} of the time`,
      row.full !== null && ` · full ${percent(row.full)}`,
    ),
    ...unitPlan(state.unit, width),
    results.plan && element("h3", {}, "The past days"),
    unitFigures(row),
    row.status !== "ok" && element("p", { class: "notice" }, doubt),
    ...demandChart(rows, width),
    ...endsChart(rows, width),
    ...hoursChart(width),
    ...gvstChart(width),
    windowTable(rows),
  );
}

export const showUnit = () => watch(["method", "window", "unit"], drawUnit);
