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

/**
 * The lines of a tooltip.
 * @param {Row} row
 */
export function rowLines(row) {
  const served = `${whole(row.observed)} served`;
  if (row.lost === null) return [served, `No estimate: ${statusText(row.status)}`];
  const lost = `${whole(row.lost)} lost${row.lostRange ? ` (${span(row.lostRange)})` : ""}`;
  return [
    served,
    `${lost}, ${percent(row.ratio)} of demand`,
    ...(row.doubtful ? [`Doubtful: ${statusText(row.status)}`] : []),
  ];
}
