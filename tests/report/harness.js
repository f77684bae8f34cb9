// Runs the program, and opens its report in Chromium.
import { parse } from "csv-parse/sync";
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join, resolve } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

/** @typedef {Record<string, string>} CsvRow */

export const MARKUP = "</script><img src=x onerror=alert(1)>";
export const NAMES = [MARKUP, "=1+1", 'Töölö, "north"', "<!--<script>", "Quay"];

const program = resolve(process.env.FLIPQ ?? fileURLToPath(new URL("../../build/bin/flipq", import.meta.url)));

const folder = mkdtempSync(join(tmpdir(), "flipq-report-"));
process.on("exit", () => rmSync(folder, { recursive: true }));
let runs = 0;

export function launch() {
  const folders = (process.env.PATH ?? "").split(delimiter);
  const executablePath = ["chromium", "chromium-browser", "google-chrome"]
    .flatMap((name) => folders.map((place) => join(place, name)))
    .find((path) => existsSync(path));
  assert.ok(executablePath, "chromium is not on PATH");
  return chromium.launch({ executablePath });
}

/**
 * @param {string} path
 * @returns {CsvRow[]}
 */
export const readCsv = (path) => parse(readFileSync(path), { columns: true, bom: true });

/**
 * Gives the report's address and the table of the same run.
 * @param {string[]} call
 * @param {string} [trips] the content of trips.csv
 * @param {string} [now] that of now.csv
 */
export function runProgram(call, trips = "", now = "") {
  const [report, table] = ["html", "csv"].map((extension) => join(folder, `${++runs}.${extension}`));
  writeFileSync(join(folder, "trips.csv"), trips);
  writeFileSync(join(folder, "now.csv"), now);
  execFileSync(program, [...call, "--report", report, "--output", table], { cwd: folder, stdio: "pipe" });
  return { url: pathToFileURL(report).href, rows: readCsv(table) };
}

/**
 * Calls `use` with the open page, and fails on any console error or dialog. No request leaves the machine: each is
 * answered here, and one that `use` does not take from `requests` fails the test.
 * @param {import("playwright-core").Browser} browser
 * @param {string} url
 * @param {(page: import("playwright-core").Page, requests: string[]) => Promise<void>} use
 */
export async function withPage(browser, url, use, viewport = { width: 1280, height: 900 }) {
  const page = await browser.newPage({ viewport, hasTouch: true });
  /** @type {[string[], string[]]} */
  const [faults, requests] = [[], []];
  page.on("console", (message) => ["error", "warning"].includes(message.type()) && faults.push(message.text()));
  page.on("pageerror", (error) => faults.push(String(error.stack)));
  page.on("dialog", (dialog) => faults.push(`dialog: ${dialog.message()}`) && dialog.dismiss());
  await page.route(/^https?:/, (route) => {
    requests.push(route.request().url());
    return route.fulfill({ contentType: "image/svg+xml", body: '<svg xmlns="http://www.w3.org/2000/svg"/>' });
  });
  try {
    await page.goto(url);
    assert.deepEqual(faults, []);
    await page.waitForSelector("body[data-ready]");
    await use(page, requests);
    assert.deepEqual({ faults, requests }, { faults: [], requests: [] });
  } finally {
    await page.close();
  }
}

/**
 * Two weeks of trips between a few stations, and one trip from a station far away.
 * @param {string[]} names
 * @param {boolean} withPositions
 */
export function tripFile(names, withPositions) {
  let seed = 1;
  const random = () => (seed = (seed * 48271) % 2147483647) / 2147483647;
  const time = (/** @type {number} */ hours) =>
    new Date(Date.UTC(2024, 3, 1) + hours * 3.6e6).toISOString().slice(0, 19);
  const station = (/** @type {number} */ i) => {
    const at = i < names.length ? [50.0011 + 0.0043 * i, 8.0017 + 0.0059 * (i % 2)] : [50.3123, 8.4321];
    return [
      `S${i}`,
      `"${(names[i] ?? "Far away").replaceAll('"', '""')}"`,
      ...(withPositions ? at.map((degrees) => degrees.toFixed(4)) : []),
    ];
  };
  const header = (/** @type {string} */ end) =>
    ["station_id", "station_name", ...(withPositions ? ["lat", "lng"] : [])].map((name) => `${end}_${name}`);
  const lines = [["started_at", "ended_at", ...header("start"), ...header("end")]];
  const add = (/** @type {number} */ hours, /** @type {number} */ from, /** @type {number} */ to) =>
    lines.push([time(hours), time(hours + 0.05), ...station(from), ...station(to)]);
  const stock = names.map(() => 2);
  for (let hours = 0.1; hours < 14 * 24 - 0.1; hours -= Math.log(random()) / 12) {
    const [from, to] = [random(), random()].map((share) => Math.floor(share * names.length));
    if (stock[from] === 0) continue;
    stock[from]--;
    stock[to]++;
    add(hours, from, to);
  }
  add(100, names.length, 0);
  return lines.map((line) => `${line.join(",")}\n`).join("");
}
