// Estimated against observed demand, for every unit.
import { chart, onPick, rowLines } from "./charts.js";
import { byId, fill, roomIn, key, keys } from "./dom.js";
import { counted } from "./format.js";
import { largest, perHour, rowsIn, UNIT_NOUN, unitName, windowName } from "./model.js";
import { GREY, INK, ratioColour, ratioKeys } from "./scales.js";
import { openUnit, state, watch } from "./state.js";

function drawScatter() {
  const all = rowsIn(state.method, state.window);
  const rows = all.filter((row) => row.estimated !== null);
  const x = (/** @type {Row} */ row) => perHour(row, row.observed);
  const y = (/** @type {Row} */ row) => perHour(row, row.estimated);
  const [right, top] = [largest(rows.map(x)) || 1, largest([...rows.map(x), ...rows.map(y)]) || 1];
  const width = roomIn(byId("scatter"));
  const dots = {
    x,
    y,
    r: rows.length > 500 ? 2.5 : 4,
    stroke: INK,
    fill: (/** @type {Row} */ row) => ratioColour(row.ratio ?? 0),
  };
  const plot = chart("Estimated against observed riders per hour", {
    width,
    height: Math.min(420, 0.85 * width),
    marginBottom: 38,
    x: { label: "Observed per hour", domain: [0, right], grid: true, ticks: 6, insetRight: 8 },
    y: { label: "Estimated per hour", domain: [0, top], grid: true, ticks: 6, insetTop: 8 },
    marks: [
      Plot.line([0, right], { x: Plot.identity, y: Plot.identity, stroke: GREY }),
      Plot.dot(rows, {
        ...dots,
        filter: (row) => row.doubtful,
        strokeDasharray: "2 2",
        strokeWidth: 1,
        fillOpacity: 0.5,
      }),
      Plot.dot(rows, { ...dots, filter: (row) => !row.doubtful, strokeWidth: 0.6 }),
      Plot.tip(rows, Plot.pointer({ x, y, title: (row) => [unitName(row.unit), ...rowLines(row)].join("\n") })),
    ],
  });
  onPick(plot, rows, { x, y }, (row) => openUnit(row.index));
  const legend = keys(
    "Share lost",
    ...ratioKeys(),
    rows.some((row) => row.doubtful) && key("doubtful", "", "round dashed"),
  );
  fill(byId("scatter-title"), `Estimated against observed, ${windowName(state.window)}`);
  fill(
    byId("scatter-note"),
    `A ${UNIT_NOUN} on the line lost nobody.`,
    rows.length < all.length && ` Not shown: ${counted(all.length - rows.length, UNIT_NOUN)} without an estimate.`,
  );
  fill(byId("scatter"), rows.length > 0 && plot, rows.length > 0 && legend);
}

export const showScatter = () => watch(["method", "window"], drawScatter);
