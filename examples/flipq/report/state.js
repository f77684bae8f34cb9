// What the reader has chosen, and which views to draw again when it changes.
import { button, byId, element } from "./dom.js";
import { ALL, largest, results, unitName } from "./model.js";

const tripsOfUnits = results.units.map((unit) => unit.pickUps[ALL]);

/** @type {State} */
export const state = {
  method: results.methods[0],
  window: ALL,
  measure: "lost",
  unit: results.plan?.mostUseful[0] ?? results.methods[0].worst[0] ?? tripsOfUnits.indexOf(largest(tripsOfUnits)),
};

/** @type {{ depends: (keyof State)[], draw: () => void }[]} */
const views = [];

/**
 * Draws now, and again whenever one of `depends` changes.
 * @param {(keyof State)[]} depends
 * @param {() => void} draw
 */
export function watch(depends, draw) {
  views.push({ depends, draw });
  draw();
}

/** @param {Partial<State>} changes */
export function update(changes) {
  Object.assign(state, changes);
  for (const view of views) if (view.depends.some((name) => name in changes)) view.draw();
}

export function redraw() {
  for (const view of views) view.draw();
}

/** @param {number} index */
export function openUnit(index) {
  update({ unit: index });
  const panel = byId("unit");
  panel.focus({ preventScroll: true });
  const { top } = panel.getBoundingClientRect();
  if (top < 0 || top > innerHeight / 2) panel.scrollIntoView();
}

/**
 * A unit's name, which opens it.
 * @param {number} index
 */
export const unitButton = (index) =>
  button("plain unit", () => openUnit(index), element("bdi", {}, unitName(results.units[index])));

/**
 * The same, followed by its id.
 * @param {number} index
 */
export function unitLink(index) {
  const unit = results.units[index];
  const id = unitName(unit) !== unit.id && element("small", { class: "wide" }, " ", element("bdi", {}, unit.id));
  return element("span", {}, unitButton(index), id);
}
