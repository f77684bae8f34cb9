// Reads figures off the page, and compares them with the program's table.
import assert from "node:assert/strict";
import { readCsv } from "./harness.js";

/** @typedef {import("./harness.js").CsvRow} CsvRow */
/** @typedef {import("playwright-core").Page} Page */

/** @param {string} text */
export const numberIn = (text) => parseFloat(text.replaceAll(",", ""));

/**
 * @param {CsvRow[]} rows
 * @param {string} column
 */
export const sum = (rows, column) => rows.reduce((total, row) => total + Number(row[column]), 0);

/**
 * @param {number} actual
 * @param {number} expected
 * @param {number} margin
 */
export const near = (actual, expected, margin) =>
  assert.ok(Math.abs(actual - expected) <= margin, `${actual} is not ${expected}`);

/** @param {Page} page */
export const headline = async (page, within = "#figures") =>
  (await page.locator(`${within} b`).allTextContents()).map(numberIn);

/**
 * The page's table, by its headings.
 * @param {Page} page
 * @returns {Promise<CsvRow[]>}
 */
export const shownRows = (page) =>
  page.locator("#table").evaluate((/** @type {HTMLTableElement} */ table) => {
    const [head, ...body] = [...table.rows].map((row) => [...row.cells].map((cell) => cell.textContent ?? ""));
    return body.map((cells, i) => ({
      ...Object.fromEntries(head.map((name, j) => [name, cells[j]])),
      unit: table.rows[i + 1].dataset.unit ?? "",
    }));
  });

/** @param {Page} page */
export async function savedCsv(page) {
  const [download] = await Promise.all([page.waitForEvent("download"), page.click("#save")]);
  return readCsv(await download.path());
}

/**
 * @param {CsvRow} saved
 * @param {CsvRow} row
 */
export function assertSameRow(saved, row) {
  assert.deepEqual(Object.keys(saved), Object.keys(row));
  for (const [column, text] of Object.entries(row)) {
    if (saved[column] !== text)
      near(parseFloat(saved[column]), text ? Number(text) : NaN, 1e-5 * (1 + Math.abs(Number(text))));
  }
}

/**
 * The tooltip of each mark on the map, the largest first.
 * @param {Page} page
 */
export const mapTooltips = (page) =>
  page.locator("#map path.leaflet-interactive").evaluateAll((marks) =>
    marks.map((mark) => {
      mark.dispatchEvent(new MouseEvent("mouseover", { bubbles: true }));
      const lines = [...(document.querySelector(".leaflet-tooltip > div")?.children ?? [])];
      return lines.map((line) => line.textContent ?? "");
    }),
  );
