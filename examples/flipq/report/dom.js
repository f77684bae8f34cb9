// Builds elements. Text only ever enters the page as text nodes, so no name in a file can become markup.

/** @typedef {Node | string | null | undefined | false} Child */

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Record<string, string>} attributes
 * @param {...Child} children
 */
export function element(tag, attributes = {}, ...children) {
  const node = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  return fill(node, ...children);
}

/**
 * Replaces what `node` holds, passing over absent children.
 * @template {Element} Target
 * @param {Target} node
 * @param {...Child} children
 */
export function fill(node, ...children) {
  node.replaceChildren(...children.flatMap((child) => (child ? [child] : [])));
  return node;
}

/** @param {string} id */
export function byId(id) {
  const node = document.getElementById(id);
  if (!node) throw new Error(`The page has no element "${id}"`);
  return node;
}

/** @param {string} id */
export const inputById = (id) => /** @type {HTMLInputElement} */ (byId(id));

/**
 * @param {string} className
 * @param {() => void} action
 * @param {...Child} children
 */
export function button(className, action, ...children) {
  const node = element("button", { type: "button", class: className }, ...children);
  node.addEventListener("click", action);
  return node;
}

/** @param {...Child} children */
export const note = (...children) => element("p", { class: "note" }, ...children);

/** @param {Child} name */
export const columnHead = (name, className = "") => element("th", { scope: "col", class: className }, name);

/**
 * @param {Child[]} head
 * @param {Child[]} rows
 */
export const table = (head, rows) =>
  element("table", {}, element("thead", {}, element("tr", {}, ...head)), element("tbody", {}, ...rows));

/**
 * A large figure with its name above and a remark below.
 * @param {string} name
 * @param {string} value
 * @param {string} remark
 */
export function figure(name, value, remark, className = "") {
  const body = element("dd", {}, element("b", {}, value), element("small", {}, remark));
  return element("div", { class: className }, element("dt", {}, name), body);
}

/** @param {string} grade of a check */
export const gradeBadge = (grade) => element("span", { class: "grade", "data-grade": grade }, grade);

/**
 * One entry of a legend.
 * @param {string} label
 * @param {string} style
 */
export const key = (label, style, shape = "") =>
  element("span", {}, element("i", { class: `key ${shape}`, style }), label);

/**
 * @param {string} title
 * @param {...Child} entries
 */
export const keys = (title, ...entries) =>
  element("div", { class: "keys" }, title && element("b", {}, title), ...entries);

/** A hidden frame or a preview can be narrower than a chart's margins. */
const NARROWEST_CHART = 200;

/**
 * The width that a chart has inside a card.
 * @param {HTMLElement} node
 */
export function roomIn(node) {
  const style = getComputedStyle(node);
  return Math.max(NARROWEST_CHART, node.clientWidth - parseFloat(style.paddingLeft) - parseFloat(style.paddingRight));
}
