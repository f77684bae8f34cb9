// Units by window, which takes the map's place where the data has no coordinates.
import { button, byId, columnHead, element, fill, key, keys, roomIn, table } from "./dom.js";
import { capitalised, counted, rough } from "./format.js";
import { shownLayer } from "./layers.js";
import { ALL, HOURLY, results, rowsIn, rowsOfUnit, UNIT_NOUN, unitName, windowName } from "./model.js";
import { classOf, FULL_RAMP, INK, RAMP, rampKeys } from "./scales.js";
import { openUnit, state, unitButton, update, watch } from "./state.js";

const HEAT_ROWS = 25;
let heatRowsShown = HEAT_ROWS;

const heatRamp = () => (state.measure === "refused" ? FULL_RAMP : RAMP);

/**
 * @param {Row} row
 * @param {number[]} steps
 */
function heatCell(row, steps) {
  const value = shownLayer().size(row);
  const label = [windowName(row.window), ...shownLayer().lines(row)].join("\n");
  const cell = element("td", { title: label, "aria-label": label });
  if (value === null) {
    cell.className = "missing";
  } else {
    const level = classOf(value, steps);
    cell.style.background = heatRamp()[level];
    cell.style.color = level > 2 ? "#fff" : INK;
    if (row.doubtful && state.measure !== "observed") cell.append("?");
  }
  cell.addEventListener("click", () => {
    update({ window: row.window });
    openUnit(row.index);
  });
  return cell;
}

function heatHead() {
  const room = (0.64 * roomIn(byId("heat-map"))) / ALL;
  const step = Math.ceil((HOURLY ? 20 : 72) / room);
  const cells = results.windows.map((label, window) => {
    const text = window % step === 0 && (HOURLY ? label.slice(0, 2) : windowName(window));
    return element("th", { scope: "col", "aria-label": label, class: window === state.window ? "chosen" : "" }, text);
  });
  return [columnHead(capitalised(UNIT_NOUN)), ...cells];
}

function drawHeatMap() {
  const value = (/** @type {Row} */ row) => shownLayer().size(row) ?? -1;
  const order = rowsIn(state.method, state.window).sort((a, b) => value(b) - value(a) || b.observed - a.observed);
  const lines = order.slice(0, heatRowsShown).map(({ index }) => rowsOfUnit(state.method, index));
  // The darkest class holds the top twentieth, so that one outlier does not leave the rest pale.
  const values = lines
    .flat()
    .map(value)
    .filter((riders) => riders > 0)
    .sort((a, b) => b - a);
  const high = Math.max(1, values[Math.floor(values.length / 20)] ?? 0);
  const steps = [0.06, 0.2, 0.5, 1].map((share) => Number((share * high).toPrecision(1)));
  const body = lines.map((rows) => {
    const name = unitButton(rows[0].index);
    name.title = unitName(rows[0].unit);
    return element("tr", {}, element("th", { scope: "row" }, name), ...rows.map((row) => heatCell(row, steps)));
  });
  fill(byId("heat-map"), table(heatHead(), body));
  fill(
    byId("legend"),
    keys(
      capitalised(shownLayer().sizeName),
      ...rampKeys(steps, rough, "", heatRamp()),
      key("no value", "", "hatched"),
      lines.flat().some((row) => row.doubtful) && element("span", {}, "? doubtful"),
    ),
  );
  const showMore = () => {
    heatRowsShown += 2 * HEAT_ROWS;
    drawHeatMap();
    byId("heat-map").querySelectorAll("button")[lines.length].focus();
  };
  fill(
    byId("map-note"),
    `The top ${lines.length} of ${counted(order.length, UNIT_NOUN)}. There is no map, for want of positions; --stations can give them. `,
    lines.length < order.length && button("more", showMore, "Show more"),
  );
}

export function showHeatMap() {
  byId("map").hidden = byId("map-tools").hidden = true;
  watch(["method", "window", "measure"], drawHeatMap);
}
