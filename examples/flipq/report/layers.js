// What the map can show: for each measure, a mark's size and colour, its tooltip, and the units that get a number.
import { fullLines, rowLines } from "./charts.js";
import { key } from "./dom.js";
import { ALL, measured, results, rowsIn, UNIT_NOUN, windowName } from "./model.js";
import { planLines, planOf } from "./plan_model.js";
import { BRING, fullColour, fullKeys, ratioColour, ratioKeys, TAKE } from "./scales.js";
import { state } from "./state.js";

/**
 * @typedef {object} Layer
 * @property {string} title
 * @property {string} sizeName
 * @property {(row: Row) => number | null} size
 * @property {(row: Row) => number | null} [scale] what the largest mark stands for, if not `size`
 * @property {string} colourName
 * @property {(row: Row) => string | null} colour null where there is no value
 * @property {() => HTMLElement[]} colourKeys
 * @property {(row: Row) => boolean} doubtful
 * @property {(row: Row) => string[]} lines
 * @property {() => number[]} ranking
 * @property {string} rankingNote
 */

const RANKED = 10;

/** A ranking of all the windows together would mislead on the map of one. */
const showsAllWindows = () => state.window === ALL || ALL === 1;

/** @type {Layer} */
const EMPTY_LAYER = {
  title: "Riders lost",
  sizeName: "riders lost",
  size: (row) => measured(row, "lost"),
  colourName: "share of demand lost",
  colour: (row) => (row.ratio === null ? null : ratioColour(row.ratio)),
  colourKeys: ratioKeys,
  doubtful: (row) => row.doubtful,
  lines: rowLines,
  ranking: () => (showsAllWindows() ? state.method.worst : []),
  rankingNote: `Numbers mark the ${UNIT_NOUN}s that lost most.`,
};

/**
 * Observed and estimated share a scale, so that switching between them shows the growth.
 * @param {string} title
 * @param {"observed" | "estimated"} measure
 * @returns {Layer}
 */
const demandLayer = (title, measure) => ({
  ...EMPTY_LAYER,
  title,
  sizeName: `${measure} riders`,
  size: (row) => measured(row, measure),
  scale: (row) => Math.max(row.observed, row.estimated ?? 0),
});

/** @type {Layer} */
const FULL_LAYER = {
  ...EMPTY_LAYER,
  title: "Returns refused",
  sizeName: "returns refused",
  size: (row) => measured(row, "refused"),
  colourName: "share of the time full",
  colour: (row) => (row.full === null ? null : fullColour(row.full)),
  colourKeys: fullKeys,
  lines: fullLines,
  ranking: () =>
    (showsAllWindows() ? rowsIn(state.method, ALL) : [])
      .filter((row) => (row.refused ?? 0) >= 0.5)
      .sort((a, b) => (b.refused ?? 0) - (a.refused ?? 0))
      .slice(0, RANKED)
      .map((row) => row.index),
  rankingNote: `Numbers mark the ${UNIT_NOUN}s that refused most.`,
};

/**
 * Without the stock as it stands, every vehicle is brought.
 * @param {Row} row
 */
const brought = (row) => planOf(row.index)?.move ?? planOf(row.index)?.vehicles ?? null;

/** @type {Layer} */
const PLAN_LAYER = {
  title: results.plan?.moves === undefined ? "Vehicles to place" : "Where to bring and take vehicles",
  sizeName: "vehicles",
  size: (row) => Math.abs(brought(row) ?? 0),
  colourName: "what to do",
  colour: (row) => {
    const count = brought(row);
    return count === null ? null : count > 0 ? BRING : count < 0 ? TAKE : "#fff";
  },
  colourKeys: () =>
    results.plan?.moves === undefined
      ? [key("place", `background: ${BRING}`), key("leave empty", "")]
      : [key("bring", `background: ${BRING}`), key("take", `background: ${TAKE}`), key("leave", "")],
  doubtful: (row) => planOf(row.index)?.status !== "ok" && Boolean(brought(row)),
  lines: (row) => planLines(row.index),
  ranking: () => results.plan?.mostUseful ?? [],
  rankingNote: `Numbers mark the ${UNIT_NOUN}s that save most.`,
};

/** @type {Record<Measure, Layer>} */
const LAYERS = {
  plan: PLAN_LAYER,
  observed: demandLayer("Trips served", "observed"),
  estimated: demandLayer("Estimated demand", "estimated"),
  lost: EMPTY_LAYER,
  refused: FULL_LAYER,
};

export const shownLayer = () => LAYERS[state.measure];

export const layerTitle = () =>
  state.measure === "plan" ? PLAN_LAYER.title : `${shownLayer().title}, ${windowName(state.window)}`;
