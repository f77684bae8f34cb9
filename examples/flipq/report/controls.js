// The choice of method, window and measure, and the search for a unit.
import { byId, element, fill, inputById } from "./dom.js";
import { capitalised } from "./format.js";
import { ALL, results, UNIT_NOUN, unitName, windowName } from "./model.js";
import { openUnit, state, unitLink, update, watch } from "./state.js";

const MOST_MATCHES = 8;

/**
 * Lower case, without accents.
 * @param {string} text
 */
const folded = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();

/**
 * The units whose name or id holds every word of `query`; an exact id or name comes first.
 * @param {string} query
 */
function matchingUnits(query) {
  const wanted = folded(query).trim();
  if (!wanted) return [];
  const words = wanted.split(/\s+/);
  return results.units
    .map((unit, index) => ({ index, texts: [folded(unit.id), folded(unitName(unit))] }))
    .filter(({ texts }) => words.every((word) => texts.some((text) => text.includes(word))))
    .sort((a, b) => Number(b.texts.includes(wanted)) - Number(a.texts.includes(wanted)))
    .slice(0, MOST_MATCHES)
    .map(({ index }) => index);
}

function setUpSearch() {
  const search = inputById("search");
  const list = byId("matches");
  const close = () => fill(list);
  search.placeholder = search.ariaLabel = `Find a ${UNIT_NOUN}`;
  search.addEventListener("input", () => {
    const items = matchingUnits(search.value).map((index) => element("li", {}, unitLink(index)));
    fill(list, ...items, items.length === 0 && search.value.trim() && element("li", {}, `No ${UNIT_NOUN} matches.`));
  });
  search.addEventListener("keydown", (event) => {
    const [first] = event.key === "Enter" ? matchingUnits(search.value) : [];
    if (first !== undefined) openUnit(first);
  });
  document.addEventListener("keydown", (event) => event.key === "Escape" && close());
  document.addEventListener("click", (event) => event.target !== search && close());
  watch(["unit"], close);
}

/** @param {boolean} hasMap a heat map cannot show a plan */
export function showControls(hasMap) {
  const method = inputById("method");
  fill(method, ...results.methods.map(({ name }) => new Option(name)));
  byId("method-control").hidden = results.methods.length === 1;
  method.addEventListener("change", () => {
    const next = results.methods.find(({ name }) => name === method.value);
    update({ method: next, measure: state.measure === "refused" && next?.refused === null ? "lost" : state.measure });
  });

  const chosen = inputById("window");
  const windows = [ALL, ...(ALL > 1 ? results.windows.keys() : [])];
  fill(chosen, ...windows.map((window) => new Option(capitalised(windowName(window)), String(window))));
  chosen.addEventListener("change", () => update({ window: Number(chosen.value) }));
  watch(["window"], () => (chosen.value = String(ALL > 1 ? state.window : ALL)));

  for (const radio of byId("measure").querySelectorAll("input")) {
    watch(["method"], () => {
      const absent = { plan: !results.plan || !hasMap, refused: state.method.refused === null }[radio.value];
      radio.checked = radio.value === state.measure;
      radio.parentElement?.toggleAttribute("hidden", Boolean(absent));
    });
    radio.addEventListener("change", () => update({ measure: /** @type {Measure} */ (radio.value) }));
  }
  setUpSearch();
}
