// The plan's answer: its totals, its most useful moves, and what a unit's opening level does.
import { chart } from "./charts.js";
import { byId, columnHead, element, figure, fill, key, keys, note, roomIn, table } from "./dom.js";
import { capitalised, counted, hoursText, percent, sentence, statusMeaning, tenths, whole } from "./format.js";
import { largest, UNIT_NOUN } from "./model.js";
import { failuresOf, moveText, planOf, rangeText } from "./plan_model.js";
import { BRING, GREY, INK, LOST, REFUSED } from "./scales.js";
import { unitButton, watch } from "./state.js";

/** @param {Plan} plan */
function drawPlanFigures(plan) {
  const failures = failuresOf(plan) ?? 0;
  const unplaced = plan.placed < plan.fleet ? `of a fleet of ${whole(plan.fleet)}` : "the whole fleet";
  const share = plan.riders > 0 ? `${percent(failures / plan.riders)} of ${whole(plan.riders)} riders` : "";
  const kinds =
    plan.failuresNow === undefined
      ? [
          figure("Riders lost", tenths(plan.lost), "a day, who find no vehicle"),
          figure("Returns refused", tenths(plan.refused), plan.refused === undefined ? "needs capacities" : "a day"),
        ]
      : [
          figure("Without the plan", tenths(plan.failuresNow), "a day, as the stock stands"),
          figure(
            "Vehicles to carry",
            whole(plan.moves ?? null),
            `${tenths(plan.failuresNow - failures)} failures saved`,
          ),
        ];
  fill(
    byId("plan-figures"),
    figure("Vehicles placed", whole(plan.placed), unplaced),
    figure("Failures a day", tenths(failures), share, "loss"),
    ...kinds,
  );
  const doubt =
    plan.doubtful >= 0.005 * failures &&
    failures > 0 &&
    `${percent(plan.doubtful / failures)} of the failures are at ${UNIT_NOUN}s whose demand is doubtful`;
  const lines = [...plan.warnings, ...(doubt ? [doubt] : [])].map((line) => element("p", {}, `${sentence(line)}.`));
  fill(byId("plan-notices"), lines.length > 0 && element("div", { class: "notice" }, ...lines));
}

/** @param {Plan} plan */
function drawMoves(plan) {
  const hasMoves = plan.moves !== undefined;
  const levelClass = hasMoves ? "wide" : "";
  const rows = plan.mostUseful.map((index, rank) => {
    const unit = plan.units[index];
    return element(
      "tr",
      { class: unit.status === "ok" ? "" : "doubtful" },
      element("th", { scope: "row" }, element("div", {}, element("small", {}, String(rank + 1)), unitButton(index))),
      hasMoves && element("td", {}, element("b", {}, moveText(unit.move))),
      element("td", { class: levelClass }, element(hasMoves ? "span" : "b", {}, whole(unit.vehicles ?? null))),
      element("td", { class: "wide" }, rangeText(unit)),
      element("td", {}, tenths(unit.saving), unit.status !== "ok" && "?"),
    );
  });
  const head = [
    columnHead(capitalised(UNIT_NOUN)),
    hasMoves && columnHead("Move"),
    columnHead("Open with", levelClass),
    columnHead("No truck within", "wide"),
    columnHead("Saves"),
  ];
  const doubts = plan.mostUseful.some((index) => plan.units[index].status !== "ok") && " A ? marks doubtful demand.";
  fill(byId("moves-title"), hasMoves ? "The most useful moves" : "Where vehicles save most");
  fill(
    byId("moves"),
    rows.length > 0 ? table(head, rows) : note(hasMoves ? "No move is worth making." : "No vehicle saves a failure."),
    rows.length > 0 &&
      note(`Failures saved a day in the whole city, against ${hasMoves ? "the stock now" : "opening empty"}.`, doubts),
  );
}

/** @param {Plan} plan */
function drawFleets(plan) {
  const fleets = [
    { name: `${whole(plan.fleetStep)} fewer`, failures: plan.withFewer, fill: GREY },
    { name: `Fleet of ${whole(plan.fleet)}`, failures: plan.withAnyMoves, fill: LOST },
    { name: `${whole(plan.fleetStep)} more`, failures: plan.withMore, fill: GREY },
  ];
  const width = roomIn(byId("fleets"));
  const plot = chart("Failures a day with a tenth fewer vehicles, with the fleet, and with a tenth more", {
    width,
    height: width > 600 ? 220 : 0.68 * width,
    x: { type: "band", label: null, domain: fleets.map(({ name }) => name), padding: 0.35 },
    y: {
      label: "Failures a day",
      grid: true,
      ticks: 5,
      domain: [0, 1.1 * largest(fleets.map((one) => one.failures)) || 1],
    },
    marks: [
      Plot.barY(fleets, { x: "name", y: "failures", fill: "fill" }),
      Plot.text(fleets, { x: "name", y: "failures", text: (one) => tenths(one.failures), dy: -9, fill: INK }),
      Plot.ruleY([0]),
    ],
  });
  fill(
    byId("fleets"),
    plot,
    note(
      plan.moves !== undefined && "With no limit on the vehicles carried. ",
      "A failure is a rider who finds no vehicle at the start, or no free dock at the end.",
    ),
  );
}

/**
 * @param {UnitPlan} unit
 * @param {number} width
 */
function levelChart(unit, width) {
  const levels = unit.lostByLevel.map((lost, level) => {
    const refused = unit.refusedByLevel?.[level];
    return { level, lost, refused, failures: lost + (refused ?? 0) };
  });
  const at = (/** @type {number | undefined} */ level) => levels.filter((one) => one.level === level);
  const now = unit.vehicles === undefined || unit.move === undefined ? undefined : unit.vehicles - unit.move;
  const [top, [low, high]] = [largest(levels.map((one) => one.failures)) || 1, unit.range];
  const both = unit.refusedByLevel !== undefined;
  const title = (/** @type {(typeof levels)[number]} */ one) =>
    `Opening with ${one.level}\n${tenths(one.lost)} lost${both ? `, ${tenths(one.refused)} refused` : ""}`;
  const plot = chart("Its failures a day against the vehicles with which it opens", {
    width,
    height: 220,
    marginBottom: 38,
    x: { label: "Vehicles at the opening", ticks: Math.min(unit.capacity, 8), tickFormat: "d" },
    y: { label: "Failures a day", grid: true, ticks: 4, domain: [0, 1.05 * top] },
    marks: [
      Plot.rect([0], { x1: () => low - 0.4, x2: () => high + 0.4, fill: BRING, fillOpacity: 0.12 }),
      Plot.ruleY([0]),
      Plot.line(levels, { x: "level", y: "lost", stroke: LOST, strokeWidth: 2 }),
      both
        ? Plot.line(levels, { x: "level", y: "refused", stroke: REFUSED, strokeWidth: 2, strokeDasharray: "5 3" })
        : null,
      both ? Plot.line(levels, { x: "level", y: "failures", stroke: INK, strokeWidth: 2 }) : null,
      Plot.dot(at(now), { x: "level", y: "failures", r: 6, stroke: INK, fill: "#fff" }),
      Plot.dot(at(unit.vehicles), { x: "level", y: "failures", r: 4.5, fill: BRING }),
      Plot.tip(levels, Plot.pointerX({ x: "level", y: "failures", title })),
    ],
  });
  const legend = keys(
    "",
    key("riders lost", `background: ${LOST}`, "line"),
    both && key("returns refused", `border-top: 3px dashed ${REFUSED}`, "line"),
    both && key("both", `background: ${INK}`, "line"),
    unit.vehicles !== undefined && key("plan", `background: ${BRING}`, "round"),
    at(now).length > 0 && key("now", `border: 2px solid ${INK}`, "round"),
    key("no truck needed", `background: ${BRING}20`),
  );
  const why = `The plan also counts what a vehicle does at other ${UNIT_NOUN}s, so it may not lie at the lowest point.`;
  return [element("h3", {}, "Failures against the opening level"), plot, legend, note(why)];
}

/**
 * The plan's part of a unit's page.
 * @param {number} index
 * @param {number} width
 */
export function unitPlan(index, width) {
  const unit = planOf(index);
  if (!unit) return [];
  const remark =
    unit.vehicles === undefined ? "its stock now is unknown" : unit.move === undefined ? "" : moveText(unit.move);
  return [
    element(
      "dl",
      { class: "figures", id: "unit-plan" },
      figure("Open with", whole(unit.vehicles ?? null), remark),
      figure("No truck within", rangeText(unit), "vehicles"),
      figure("Failures a day", tenths(failuresOf(unit)), `of ${counted(Math.round(unit.riders), "rider")}`, "loss"),
    ),
    unit.status !== "ok" && element("p", { class: "notice" }, `Doubtful demand: ${statusMeaning(unit.status)}.`),
    ...levelChart(unit, width),
  ];
}

/**
 * Leads the page with the plan, and moves the estimate behind it further down.
 * @param {Plan} plan
 */
export function showPlan(plan) {
  document.title = `The opening stock for ${hoursText(plan.period)}`;
  fill(byId("title"), document.title);
  byId("plan").hidden = byId("summary-title").hidden = false;
  byId("last").before(byId("summary"));
  drawPlanFigures(plan);
  drawMoves(plan);
  watch([], () => drawFleets(plan));
}
