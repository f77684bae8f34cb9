// How far to trust it: the method, the doubts, what was read, and the command.
import { byId, element, fill, gradeBadge } from "./dom.js";
import { capitalised, counted, percent, sentence, statusMeaning, statusText, whole } from "./format.js";
import { ALL, results, rowsOfUnit, UNIT_NOUN } from "./model.js";
import { state, watch } from "./state.js";

const STEADY_STATE = "It assumes a steady queue, and tends to overstate demand in windows of a few hours or less.";

/** @type {Record<string, string | undefined>} */
const METHOD_TEXTS = {
  stock: `The stock method infers from the trips when each ${UNIT_NOUN} stood empty, and adds the riders expected in that time. One that was never empty keeps its count.`,
  polls: `There are no trips, so the polls method reads pick-ups from the falls in stock between polls, and applies their rate to the time that a ${UNIT_NOUN} stood empty. It misses riders whom a return hides.`,
  "busy-time":
    "The busy-time method measures the rate of pick-ups while a vehicle is known to be there, and applies it to the whole window. Chance alone makes some windows look like losses, so its totals run high.",
  "two-sided": `The two-sided method fits both the supply and the demand of a queue to how long vehicles waited. ${STEADY_STATE}`,
  "one-sided": `The one-sided method adds the inverse of the vehicles' mean wait to the rate of drop-offs. ${STEADY_STATE}`,
  newton: `The Newton method fits the demand of a queue to how long vehicles waited, at the observed supply. ${STEADY_STATE}`,
};

/** @param {string[]} lines */
const bullets = (lines) => element("ul", {}, ...lines.map((line) => element("li", {}, sentence(line))));

function statusLines() {
  /** @type {Map<string, number>} */
  const counts = new Map();
  for (const index of results.units.keys()) {
    for (const { status } of rowsOfUnit(state.method, index)) counts.set(status, (counts.get(status) ?? 0) + 1);
  }
  return [...counts]
    .sort((a, b) => b[1] - a[1])
    .map(([status, count]) => `${capitalised(statusText(status))} (${whole(count)}): ${statusMeaning(status)}`);
}

/** @param {string} text */
const heading = (text) => element("h3", {}, text);

/** @param {Check} check */
const checkPart = ({ grade, verdict, findings, advice }) =>
  element(
    "div",
    { id: "check" },
    element("p", {}, gradeBadge(grade), element("b", {}, verdict)),
    ...findings.flatMap((one) => [
      element("h3", {}, `${one.title} `, gradeBadge(one.grade)),
      element("p", {}, one.text),
    ]),
    advice.length > 0 && heading("What would help most"),
    advice.length > 0 && bullets(advice),
    heading("The method"),
  );

function drawTrust() {
  const { name, lost, walked, doubtfulLost } = state.method;
  const advice = results.check ? [] : state.method.advice;
  const walking =
    walked === null
      ? "Some will have walked to the next, so the system as a whole loses fewer."
      : "Those who then took one nearby have walked, and the rest are lost to the system.";
  const warnings = [...state.method.warnings, ...results.warnings];
  const notes = element(
    "details",
    {},
    element("summary", {}, counted(results.notes.length, "note"), " on how the data was read"),
    bullets(results.notes),
  );
  notes.open = results.notes.join("").length < 200;
  const account = results.account.map((line) => line.replace(/\(first in .*\//, "(first in "));
  fill(
    byId("trust"),
    results.check && checkPart(results.check),
    element("p", {}, METHOD_TEXTS[name]),
    element(
      "p",
      {},
      `A lost rider is one who found no vehicle at that ${UNIT_NOUN}. ${walking} Vehicle types are pooled.`,
    ),
    advice.length > 0 && heading("What would change the answer"),
    advice.length > 0 && bullets(advice),
    heading("Warnings"),
    warnings.length > 0 ? bullets(warnings) : element("p", {}, "None."),
    heading(`Status of the ${counted(results.units.length * ALL, "row")}, one for each ${UNIT_NOUN} and window`),
    bullets(statusLines()),
    lost !== null &&
      doubtfulLost > 0 &&
      element("p", {}, `${percent(doubtfulLost / lost)} of the riders lost come from doubtful rows.`),
    heading("Data"),
    bullets(account),
    results.notes.length > 0 && notes,
    heading(`Made by flipq ${results.version} with`),
    element("pre", {}, results.command),
  );
}

export const showTrust = () => watch(["method"], drawTrust);
