// Every unit in the chosen window, or in the plan, sortable by any column.
import { COLUMNS } from "./columns.js";
import { saveCsv } from "./csv.js";
import { button, byId, element, fill } from "./dom.js";
import { counted, whole } from "./format.js";
import { results, rowsIn, UNIT_NOUN, windowName } from "./model.js";
import { planOf } from "./plan_model.js";
import { state, watch } from "./state.js";

const collator = new Intl.Collator("en", { numeric: true });
const view = { column: COLUMNS[1], descending: true, shown: 15 };

/** Missing values come last in either direction, and the busier of two equals comes first. */
function sortedRows() {
  const rows = rowsIn(state.method, state.window).sort((a, b) => b.observed - a.observed);
  return rows.sort((first, second) => {
    const [a, b] = [view.column.value(first), view.column.value(second)];
    if (a === null || b === null) return Number(a === null) - Number(b === null);
    const order = typeof a === "number" && typeof b === "number" ? a - b : collator.compare(String(a), String(b));
    return view.descending ? -order : order;
  });
}

/**
 * @param {Row} row
 * @param {boolean[]} unused for each column
 */
function tableRow(row, unused) {
  const [name, ...rest] = COLUMNS.map((column) => column.text(row));
  const plan = planOf(row.index);
  const [doubtful, missing] = plan
    ? [plan.status !== "ok", plan.vehicles === undefined]
    : [row.doubtful, row.lost === null];
  const className = missing ? "missing" : doubtful ? "doubtful" : "";
  return element(
    "tr",
    { class: className, "data-unit": row.unit.id },
    element("th", { scope: "row" }, name),
    ...rest.map((text, i) => element("td", unused[i + 1] ? { hidden: "" } : {}, text)),
  );
}

export function showTable() {
  const body = element("tbody");
  // The headings are made once, so that sorting by keyboard keeps the focus.
  const headings = COLUMNS.map((column) =>
    element(
      "th",
      { scope: "col" },
      button("plain", () => sortBy(column), column.name),
    ),
  );
  fill(byId("table"), element("thead", {}, element("tr", {}, ...headings)), body);

  function draw() {
    const rows = sortedRows();
    const unused = COLUMNS.map((column) => Boolean(column.optional) && rows.every((row) => column.value(row) === null));
    headings.forEach((heading, i) => {
      heading.hidden = unused[i];
      heading.ariaSort = COLUMNS[i] !== view.column ? null : view.descending ? "descending" : "ascending";
    });
    fill(body, ...rows.slice(0, view.shown).map((row) => tableRow(row, unused)));
    fill(
      byId("table-title"),
      results.plan ? `The plan for all ${UNIT_NOUN}s` : `All ${UNIT_NOUN}s, ${windowName(state.window)}`,
    );
    fill(
      byId("table-count"),
      `${whole(body.children.length)} of ${counted(rows.length, UNIT_NOUN)}. A dash means no value.`,
    );
    byId("more").hidden = rows.length <= view.shown;
  }

  /** @param {(typeof COLUMNS)[number]} column */
  function sortBy(column) {
    view.descending = column === view.column ? !view.descending : column !== COLUMNS[0];
    view.column = column;
    draw();
  }

  byId("more").addEventListener("click", () => {
    const next = view.shown;
    view.shown = Math.max(100, 2 * view.shown);
    draw();
    body.querySelectorAll("button")[next].focus();
  });
  byId("save").addEventListener("click", () => saveCsv(sortedRows()));
  watch(["method", "window"], draw);
}
