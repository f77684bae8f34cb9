// What the charts share.
import { percent, span, statusText, whole } from "./format.js";
import { ALL, HOURLY, results, windowName } from "./model.js";
import { INK } from "./scales.js";

/**
 * @param {string} description for those who cannot see the chart
 * @param {import("@observablehq/plot").PlotOptions} options
 */
export function chart(description, options) {
  const style = { fontFamily: "inherit", fontSize: "12px", display: "block", overflow: "visible" };
  const node = Plot.plot({ style, marginTop: 26, marginRight: 8, marginLeft: 44, ariaLabel: description, ...options });
  node.setAttribute("role", "img");
  return node;
}

/** As far as Plot's tooltips reach, in pixels. */
const PICK_REACH = 40;

/**
 * Calls `action` with the item nearest to a click. Plot's own `value` follows hovering, which a tap can outrun.
 * @template Item
 * @param {ReturnType<typeof chart>} plot
 * @param {Item[]} items
 * @param {Partial<Record<"x" | "y", (item: Item) => unknown>>} place an axis that is left out does not count
 * @param {(item: Item) => void} action
 */
export function onPick(plot, items, place, action) {
  plot.addEventListener("click", (event) => {
    const [x, y] = d3.pointer(event, plot);
    const offset = (/** @type {Item} */ item, /** @type {"x" | "y"} */ axis) => {
      const [value, scale] = [place[axis], plot.scale(axis)];
      if (!value || !scale) return 0;
      const band = scale.bandwidth ?? 0;
      return Math.max(0, Math.abs(scale.apply(value(item)) + band / 2 - { x, y }[axis]) - band / 2);
    };
    const distance = (/** @type {Item} */ item) => Math.hypot(offset(item, "x"), offset(item, "y"));
    const nearest = d3.least(items, distance);
    if (nearest && distance(nearest) <= PICK_REACH) action(nearest);
  });
}

/**
 * A band for each window, with as many labels as fit.
 * @param {number} width
 * @returns {import("@observablehq/plot").ScaleOptions}
 */
export function windowAxis(width) {
  const domain = results.windows.map((_, window) => window);
  const step = HOURLY ? (width < 420 ? 6 : 3) : Math.ceil((ALL * 84) / (width - 52));
  const tickFormat = (/** @type {number} */ window) =>
    HOURLY ? results.windows[window].slice(0, 5) : windowName(window);
  return {
    type: "band",
    domain,
    label: null,
    padding: 0.15,
    tickFormat,
    ticks: domain.filter((window) => window % step === 0),
  };
}

/**
 * Shades the chosen window.
 * @param {number} window
 */
export const chosenBand = (window) =>
  Plot.cell(window === ALL ? [] : [window], { x: Plot.identity, fill: INK, fillOpacity: 0.09, inset: -1 });

/** @param {Row} row */
const doubtLines = (row) => (row.doubtful ? [`Doubtful: ${statusText(row.status)}`] : []);

/**
 * The lines of a tooltip.
 * @param {Row} row
 */
export function rowLines(row) {
  const served = `${whole(row.observed)} served`;
  if (row.lost === null) return [served, `No estimate: ${statusText(row.status)}`];
  const lost = `${whole(row.lost)} lost${row.lostRange ? ` (${span(row.lostRange)})` : ""}`;
  const walked = row.walked === null ? [] : [`${whole(row.walked)} of them walked on`];
  return [served, `${lost}, ${percent(row.ratio)} of demand`, ...walked, ...doubtLines(row)];
}

/**
 * The same, of the docks.
 * @param {Row} row
 */
export function fullLines(row) {
  const returned = `${whole(row.unit.dropOffs[row.window])} returned`;
  if (row.refused === null)
    return [returned, `No estimate: ${row.unit.inferred ? "no capacity" : statusText(row.status)}`];
  return [returned, `${whole(row.refused)} refused, full ${percent(row.full)} of the time`, ...doubtLines(row)];
}
