// The answer: the totals, the worst units, and the city's day.
import { chart, chosenBand, onPick, windowAxis } from "./charts.js";
import { byId, columnHead, element, figure, fill, gradeBadge, key, keys, note, roomIn, table } from "./dom.js";
import {
  capitalised,
  counted,
  DASH,
  hoursText,
  longDate,
  percent,
  rough,
  sentence,
  span,
  statusMeaning,
  whole,
} from "./format.js";
import {
  ALL,
  chiefDoubt,
  HOURLY,
  largest,
  perDay,
  results,
  rowOf,
  rowsIn,
  rowsOfUnit,
  UNIT_NOUN,
  windowName,
} from "./model.js";
import { GREY, LOST, SERVED } from "./scales.js";
import { state, unitButton, update, watch } from "./state.js";

/** @typedef {{ window: number, served: number, lost: number | null, doubtful: number, covered: boolean }} CityWindow */

/** A smaller share of doubtful losses gets no notice. */
const NOTABLE_DOUBT = 0.2;
/** The data may cover only part of a single day. */
const SEVERAL_DAYS = results.days.length > 1;

function periodText() {
  const { days } = results;
  const dates = [...new Set([days[0], days[days.length - 1]])];
  const period =
    days.length > 0
      ? `${dates.map(longDate).join(" to ")} · ${counted(days.length, results.dayNoun)}`
      : "No day is reported";
  const allDay = !results.plan && "all day"; // The title has a plan's hours.
  const hours = HOURLY ? allDay : ALL > 4 ? counted(ALL, "window") : results.windows.map(hoursText).join(", ");
  const units =
    counted(results.units.length, UNIT_NOUN) + (results.gridMetres ? ` of ${whole(results.gridMetres)} m` : "");
  return [results.simulated && "A simulated city", period, hours, units, `${state.method.name} method`]
    .filter(Boolean)
    .join(" · ");
}

/** @returns {CityWindow[]} */
function cityWindows() {
  return results.windows.map((_, window) => {
    /** @type {CityWindow} */
    const sum = { window, served: 0, lost: null, doubtful: 0, covered: false };
    for (const row of rowsIn(state.method, window)) {
      sum.served += row.observed;
      sum.covered ||= row.hours > 0;
      if (row.lost !== null) sum.lost = (sum.lost ?? 0) + row.lost;
      if (row.doubtful) sum.doubtful += row.lost ?? 0;
    }
    return sum;
  });
}

/** What became of the riders who were failed. Only the stock method can tell. */
function failureFigures() {
  const { name, lost, walked, refused, refusedRange, doubtfulLost } = state.method;
  if (name !== "stock" || lost === null) return [];
  const ofLost = (/** @type {number | null} */ riders) =>
    riders === null ? "needs positions" : lost > 0 ? `${percent(riders / lost)} of the riders lost` : "";
  const gone = walked === null ? null : Math.max(0, Math.round(lost) - Math.round(walked));
  const refusals = refused === null ? "needs capacities" : refusedRange ? `95% interval ${span(refusedRange)}` : "";
  return [
    figure("Lost to the system", whole(gone), ofLost(gone), "minor loss"),
    figure(`Walked to another ${UNIT_NOUN}`, whole(walked), ofLost(walked), "minor"),
    figure("Returns refused", whole(refused), refusals, "minor refusal"),
    figure("On doubtful rows", whole(doubtfulLost), ofLost(doubtfulLost), "minor"),
  ];
}

/** @param {CityWindow[]} windows */
function drawFigures(windows) {
  const { served, lost, lostRange, doubtfulLost } = state.method;
  const daily = (/** @type {number} */ count, /** @type {string} */ noun) =>
    SEVERAL_DAYS ? `${rough(perDay(count))} ${noun} a day` : "";
  const most = largest(windows.map((one) => one.lost));
  const worst = most >= 0.5 ? windows.find((one) => one.lost === most) : undefined;
  const doubtful = lost !== null && doubtfulLost > lost / 2;
  const truth = results.units.reduce((sum, unit) => sum + (unit.truth?.[ALL] ?? 0), 0);
  const range = lostRange ? `95% interval ${span(lostRange)}` : "this method gives no interval for it";
  const style = doubtful ? "doubtful" : "loss";
  fill(
    byId("figures"),
    figure("Trips served", whole(served), daily(served, "trips")),
    figure(
      doubtful ? "Riders lost (doubtful)" : "Riders lost",
      whole(lost),
      lost === null ? "no estimate" : range,
      style,
    ),
    figure(
      "Share of demand lost",
      percent(lost === null || served === 0 ? null : lost / (served + lost)),
      lost === null
        ? "no estimate"
        : results.simulated
          ? `the simulation truly lost ${whole(truth - served)}`
          : daily(lost, "riders"),
      doubtful ? style : "",
    ),
    figure(
      HOURLY ? "Worst hour" : "Worst window",
      worst ? windowName(worst.window) : DASH,
      worst ? `${whole(most)} riders lost` : "",
    ),
    ...failureFigures(),
  );
}

function drawNotices() {
  const { name, warnings, served, servedWithEstimate, lost, doubtfulLost } = state.method;
  const lines = warnings.map((warning) => `${sentence(warning)}.`);
  if (name === "polls") lines.push(`There are no trips, so riders are ${statusMeaning("from_polls")}.`);
  if (lost !== null && doubtfulLost > NOTABLE_DOUBT * lost) {
    const doubt = chiefDoubt(results.units.flatMap((_, index) => rowsOfUnit(state.method, index)));
    lines.push(
      `${percent(doubtfulLost / lost)} of the riders lost are doubtful. The main reason: ${statusMeaning(doubt)}.`,
    );
  }
  if (lost !== null && servedWithEstimate < 0.95 * served) {
    lines.push(
      `Only ${percent(servedWithEstimate / served)} of trips lie where this method has an estimate. Riders lost elsewhere are not counted.`,
    );
  }
  const link =
    results.warnings.length > 0 &&
    element("a", { href: "#trust-title" }, `Read ${counted(results.warnings.length, "warning")} about the data.`);
  const verdict =
    results.check &&
    element(
      "p",
      { class: "notice" },
      gradeBadge(results.check.grade),
      `${results.check.verdict} `,
      element("a", { href: "#trust-title" }, "Read the checks."),
    );
  fill(
    byId("notices"),
    verdict,
    (lines.length > 0 || link) && element("p", { class: "notice" }, lines.join(" "), " ", link),
  );
}

/**
 * @param {Row} row
 * @param {number} rank
 * @param {number} most
 */
function rankingRow(row, rank, most) {
  const hours = state.method.units[row.index].worstHours ?? "";
  const bar = element("span", { class: "bar" }, element("i", { style: `width: ${(100 * (row.lost ?? 0)) / most}%` }));
  return element(
    "tr",
    { class: row.doubtful ? "doubtful" : "" },
    element("th", { scope: "row" }, element("div", {}, element("small", {}, String(rank + 1)), unitButton(row.index))),
    element("td", {}, element("b", {}, whole(row.lost), row.doubtful && "?"), bar),
    state.method.lostRange && element("td", { class: "wide" }, span(row.lostRange)),
    SEVERAL_DAYS && element("td", { class: "wide" }, perDay(row.lost ?? 0).toFixed(1)),
    element("td", { class: "wide" }, percent(row.ratio)),
    element("td", {}, element("b", {}, hours.slice(0, 5)), element("span", { class: "wide" }, DASH + hours.slice(6))),
  );
}

function drawRanking() {
  const rows = state.method.worst.map((index) => rowOf(state.method, index, ALL));
  if (rows.length === 0) {
    const none = `No ${UNIT_NOUN} is estimated to have lost a rider.`;
    fill(byId("ranking"), note(state.method.lost === null ? "There is no estimate to rank by." : none));
    return;
  }
  const head = [
    columnHead(capitalised(UNIT_NOUN)),
    columnHead("Riders lost"),
    state.method.lostRange && columnHead("95% interval", "wide"),
    SEVERAL_DAYS && columnHead("A day", "wide"),
    columnHead("Share", "wide"),
    element(
      "th",
      { scope: "col" },
      element("span", { class: "wide" }, "Worst hours"),
      element("span", { class: "narrow" }, "Worst from"),
    ),
  ];
  const doubts = rows.some((row) => row.doubtful) && " A ? marks a doubtful estimate.";
  fill(
    byId("ranking"),
    table(
      head,
      rows.map((row, rank) => rankingRow(row, rank, rows[0].lost ?? 1)),
    ),
    note("Have vehicles there by the start of the worst hours.", doubts),
  );
}

/** @param {CityWindow[]} windows */
function drawDay(windows) {
  const width = roomIn(byId("day-chart"));
  const top = (/** @type {CityWindow} */ one) => one.served + (one.lost ?? 0);
  const firm = (/** @type {CityWindow} */ one) => top(one) - one.doubtful;
  const unknown = windows.filter((one) => one.lost === null);
  const title = (/** @type {CityWindow} */ one) =>
    `${windowName(one.window)}\n${one.covered ? `${whole(one.served)} served, ${one.lost === null ? "no estimate" : `${whole(one.lost)} lost`}` : "no data"}`;
  const plot = chart("Riders served and lost in each window", {
    width,
    height: width > 600 ? 220 : 0.68 * width,
    marginLeft: 58,
    x: windowAxis(width),
    y: { label: "Riders", grid: true, ticks: 5, domain: [0, largest(windows.map(top)) || 1] },
    marks: [
      chosenBand(state.window),
      Plot.barY(windows, { x: "window", y: "served", fill: SERVED }),
      Plot.barY(windows, { x: "window", y1: "served", y2: firm, fill: LOST }),
      Plot.barY(windows, { x: "window", y1: firm, y2: top, fill: LOST, fillOpacity: 0.3 }),
      Plot.text(unknown, { x: "window", y: "served", text: () => "×", dy: -7, fill: GREY }),
      Plot.ruleY([0]),
      Plot.tip(windows, Plot.pointerX({ x: "window", y: top, title })),
    ],
  });
  onPick(plot, windows, { x: (one) => one.window }, ({ window }) =>
    update({ window: window === state.window ? ALL : window }),
  );
  const legend = keys(
    "",
    key("served", `background: ${SERVED}`),
    key("lost", `background: ${LOST}`),
    windows.some((one) => one.doubtful > 0) && key("lost, doubtful", `background: ${LOST}4d`),
    unknown.length > 0 && element("span", {}, "× no estimate"),
  );
  fill(byId("day-chart"), plot, legend);
  fill(
    byId("day-note"),
    `All ${UNIT_NOUN}s over the whole period.`,
    ALL > 1 && " Pick a bar to map it.",
    results.overlapping && " Windows overlap; the totals count that time once.",
  );
}

export function showHeadline() {
  /** @type {CityWindow[]} */
  let windows = [];
  watch(["method"], () => {
    windows = cityWindows();
    fill(byId("period"), periodText());
    drawFigures(windows);
    drawNotices();
    drawRanking();
  });
  watch(["method", "window"], () => drawDay(windows));
}
