// The charts of one unit: its day, when it stood empty or full, and its vehicles' waiting times.
import { chart, chosenBand, fullLines, rowLines, windowAxis } from "./charts.js";
import { element, key, keys, note } from "./dom.js";
import { counted, hoursText, percent, shortDay, whole } from "./format.js";
import { ALL, hourLabel, largest, perHour, results, windowName } from "./model.js";
import { classOf, FULL_RAMP, GREY, INK, LOST, RAMP, REFUSED, SERVED, shareKeys } from "./scales.js";
import { state } from "./state.js";

/** Between the tenths in which the shares come. */
const EMPTY_STEPS = [0.05, 0.25, 0.55, 0.85];

/**
 * @param {Row[]} rows the unit's windows
 * @param {number} width
 */
export function demandChart(rows, width) {
  const hourly =
    (/** @type {"observed" | "estimated" | "low" | "high" | "truth"} */ name) => (/** @type {Row} */ row) =>
      perHour(row, row[name]);
  const missing = rows.filter((row) => row.estimated === null);
  const top = largest(
    rows.flatMap((row) => [row.observed, row.estimated, row.high, row.truth].map((riders) => perHour(row, riders))),
  );
  const base = (/** @type {Row} */ row) => perHour(row, row.observed) ?? 0;
  const plot = chart("Observed and estimated riders per hour in each window", {
    width,
    height: 210,
    x: windowAxis(width),
    y: { label: "Riders per hour", grid: true, ticks: 4, domain: [0, top || 1], nice: true },
    marks: [
      chosenBand(state.window),
      Plot.barY(rows, { x: "window", y: hourly("observed"), fill: SERVED }),
      Plot.ruleY([0]),
      Plot.ruleX(rows, { x: "window", y1: hourly("low"), y2: hourly("high"), stroke: LOST, strokeWidth: 2 }),
      Plot.dot(rows, {
        x: "window",
        y: hourly("estimated"),
        r: 3.2,
        stroke: LOST,
        fill: (row) => (row.doubtful ? "#fff" : LOST),
      }),
      Plot.tickY(rows, { x: "window", y: hourly("truth"), stroke: INK, strokeWidth: 1.5 }),
      Plot.text(missing, { x: "window", y: base, text: () => "×", dy: -7, fill: GREY }),
      Plot.tip(
        rows,
        Plot.pointerX({ x: "window", y: base, title: (row) => [windowName(row.window), ...rowLines(row)].join("\n") }),
      ),
    ],
  });
  const legend = keys(
    "",
    key("observed", `background: ${SERVED}`),
    key(
      rows.some((row) => row.low !== null) ? "estimated, with 95% interval" : "estimated",
      `background: ${LOST}`,
      "round",
    ),
    rows.some((row) => row.doubtful) && key("doubtful", `border: 2px solid ${LOST}`, "round"),
    results.simulated && key("true", `background: ${INK}`, "line"),
    missing.length > 0 && element("span", {}, "× no estimate"),
  );
  return [element("h3", {}, "Demand through the day"), plot, legend];
}

/**
 * The share of each window full, above the line, and empty, below it.
 * @param {Row[]} rows the unit's windows
 * @param {number} width
 */
export function endsChart(rows, width) {
  if (rows.every((row) => row.full === null)) return [];
  const most = Math.max(0.1, largest(rows.flatMap((row) => [row.empty, row.full])));
  const title = (/** @type {Row} */ row) =>
    [
      windowName(row.window),
      `${whole(row.lost)} lost, empty ${percent(row.empty)} of the time`,
      ...fullLines(row).slice(1),
    ].join("\n");
  const plot = chart("The share of each window that it was full, and that it was empty", {
    width,
    height: 170,
    x: windowAxis(width),
    y: {
      label: "Share of the time",
      labelArrow: "none",
      labelAnchor: "top",
      grid: true,
      ticks: 4,
      domain: [-most, most],
      tickFormat: (share) => `${Math.round(100 * Math.abs(share))}%`,
    },
    marks: [
      chosenBand(state.window),
      Plot.barY(rows, { x: "window", y: "full", fill: REFUSED }),
      Plot.barY(rows, { x: "window", y: (row) => row.empty && -row.empty, fill: LOST }),
      Plot.ruleY([0]),
      Plot.tip(rows, Plot.pointerX({ x: "window", y: 0, title })),
    ],
  });
  const legend = keys("", key("full, above", `background: ${REFUSED}`), key("empty, below", `background: ${LOST}`));
  return [element("h3", {}, "Empty and full through the day"), plot, legend];
}

/** @param {string} letter */
const shareOf = (letter) => (letter === "." ? null : (letter.charCodeAt(0) - "a".charCodeAt(0)) / 10);

/**
 * Each hour of each day, in the colour of the end at which the unit spent more of it.
 * @param {number} width
 */
export function hoursChart(width) {
  const { emptyHours: letters, fullHours } = state.method.units[state.unit];
  const days = state.method.emptyDays;
  if (!letters) return [];
  const cells = [...letters].map((letter, i) => ({
    day: days[Math.floor(i / 24)],
    hour: i % 24,
    share: shareOf(letter),
    full: fullHours ? (shareOf(fullHours[i]) ?? 0) : 0,
  }));
  const place = { x1: "hour", x2: (/** @type {{ hour: number }} */ { hour }) => hour + 1, y: "day" };
  const ends = fullHours ? "empty or full" : "empty";
  const rowHeight = Math.max(1.5, Math.min(16, 200 / days.length));
  const step = Math.ceil(18 / rowHeight);
  const title = (/** @type {(typeof cells)[number]} */ { day, hour, share, full }) =>
    `${shortDay(day)}, ${hoursText(hourLabel(hour))}\n${share === null ? "Closed, or no data" : `Empty about ${Math.round(100 * share)}% of the time`}${full > 0 ? `\nFull about ${Math.round(100 * full)}%` : ""}`;
  const plot = chart(`The share of each hour of each day that it probably stood ${ends}`, {
    width,
    height: 28 + rowHeight * days.length,
    marginTop: 4,
    marginBottom: 24,
    marginLeft: 76,
    x: {
      label: null,
      domain: [0, 24],
      ticks: width < 420 ? [0, 6, 12, 18] : [0, 3, 6, 9, 12, 15, 18, 21],
      tickFormat: (hour) => hourLabel(hour).slice(0, 5),
    },
    y: {
      type: "band",
      label: null,
      padding: 0,
      round: false,
      domain: days,
      tickSize: 0,
      ticks: days.filter((_, i) => i % step === 0),
      tickFormat: shortDay,
    },
    marks: [
      Plot.barX(cells, {
        ...place,
        shapeRendering: "crispEdges",
        fill: ({ share, full }) =>
          share === null
            ? "#fff"
            : full > share
              ? FULL_RAMP[classOf(full, EMPTY_STEPS)]
              : RAMP[classOf(share, EMPTY_STEPS)],
      }),
      Plot.ruleY(
        cells.filter(({ share }) => share === null),
        { ...place, stroke: GREY, strokeDasharray: "2 2" },
      ),
      Plot.tip(cells, Plot.pointer({ ...place, title })),
    ],
  });
  const legend = keys(
    "Empty for",
    ...shareKeys(EMPTY_STEPS),
    letters.includes(".") && element("span", {}, "--- closed, or no data"),
  );
  const cut =
    days.length < results.days.length && note(`The last ${counted(days.length, "day")} only, to keep this page small.`);
  return [
    element("h3", {}, `When it was probably ${ends}`),
    plot,
    legend,
    fullHours && keys("Full for", ...shareKeys(EMPTY_STEPS, FULL_RAMP).slice(1)),
    cut,
  ];
}

/**
 * Shows the chosen window or, with none chosen, the one with the most GVSTs.
 * @param {number} width
 */
export function gvstChart(width) {
  const { histograms } = results.units[state.unit];
  const { fitted } = state.method.units[state.unit];
  if (!histograms || !fitted) return [];
  const sizes = results.windows.map((_, i) => histograms[i]?.slice(1).reduce((sum, count) => sum + count) ?? 0);
  const window = state.window === ALL ? sizes.indexOf(largest(sizes)) : state.window;
  const histogram = histograms[window];
  if (!histogram)
    return [
      element("h3", {}, "How long vehicles waited"),
      note("Too few vehicles were dropped off and picked up to draw."),
    ];
  const [binHours, ...counts] = histogram;
  const minutes = 60 * binHours;
  const curve = (fitted[window] ?? []).map((tenths) => tenths / 10);
  const plot = chart("Histogram of survival times, with the fitted distribution", {
    width,
    height: 200,
    marginBottom: 38,
    x: { label: "Minutes from drop-off to pick-up (GVST)", ticks: 6 },
    y: { label: "Vehicles", grid: true, ticks: 4 },
    marks: [
      Plot.rectY(counts, {
        x1: (_, bin) => bin * minutes,
        x2: (_, bin) => (bin + 1) * minutes,
        y: Plot.identity,
        fill: SERVED,
        insetLeft: 1,
      }),
      Plot.line(curve, {
        x: (_, bin) => (bin + 0.5) * minutes,
        y: Plot.identity,
        stroke: LOST,
        strokeWidth: 2,
        curve: "monotone-x",
      }),
      Plot.ruleY([0]),
    ],
  });
  const legend = keys(
    "",
    key(counted(sizes[window], "vehicle"), `background: ${SERVED}`),
    curve.length > 0 && key("fitted density", `background: ${LOST}`, "line"),
  );
  return [element("h3", {}, `How long vehicles waited, ${windowName(window)}`), plot, legend];
}
