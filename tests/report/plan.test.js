// Uses the report of a plan, and checks its numbers against the table of the same run.
import assert from "node:assert/strict";
import { after, test } from "node:test";
import { launch, MARKUP, NAMES, runProgram, tripFile, withPage } from "./harness.js";
import { assertSameRow, headline, mapTooltips, near, numberIn, savedCsv, shownRows, sum } from "./reading.js";

const browser = await launch();
after(() => browser.close());

// One trip ends at a station from which none starts.
const TRIPS = `${tripFile(NAMES, true)}2024-04-03T10:00:00,2024-04-03T10:09:00,S4,Quay,50.0183,8.0017,S9,Depot,50.0090,8.0150\n`;
const NOW = "unit,vehicles\nS0,12\nS1,0\nS2,0\nS3,12\nS9,3\nelsewhere,4\n";
const moved = runProgram(["plan", "trips.csv", "--capacity", "12", "--now", "now.csv", "--moves", "9"], TRIPS, NOW);

test("the plan's totals, moves and saved table are those of the program's table", () =>
  withPage(browser, moved.url, async (page) => {
    const [placed, failures, without, carried] = await headline(page, "#plan-figures");
    assert.deepEqual([placed, carried], [sum(moved.rows, "vehicles"), 9]);
    near(failures, sum(moved.rows, "riders_lost") + sum(moved.rows, "returns_refused"), 0.051);
    assert.ok(without > failures);
    assert.match(
      await page.innerText("#plan-notices"),
      /\(elsewhere\) that the trips lack[^]*no stock for 2 stations \(S4, S5\)/,
    );

    const [best] = [...moved.rows].sort((a, b) => Number(b.failures_saved) - Number(a.failures_saved));
    const first = await page.locator("#moves tbody tr").first().locator("td").allTextContents();
    assert.deepEqual(first.slice(0, 2), [best.move.replace(/^(?!-)/, "bring ").replace("-", "take "), best.vehicles]);
    const fleets = await page.locator('#fleets [aria-label="text"] text').allTextContents();
    const [fewer, same, more] = fleets.map(numberIn);
    assert.ok(more <= same && same < fewer && same <= failures, fleets.join());

    assert.equal((await shownRows(page)).find((row) => row.unit === "S4")?.["Open with"], "–");
    const saved = await savedCsv(page);
    assert.equal(saved.length, moved.rows.length);
    for (const row of moved.rows) assertSameRow(saved.find((one) => one.unit === row.unit) ?? {}, row);
  }));

test("the map shows where to bring and to take vehicles, and still the losses", () =>
  withPage(browser, moved.url, async (page) => {
    assert.equal(await page.innerText("#map-title"), "Where to bring and take vehicles");
    const told = new Map((await mapTooltips(page)).map(([name, line]) => [name, line]));
    assert.match(told.get(MARKUP) ?? "", /: take \d/);
    assert.match(told.get("=1+1") ?? "", /: bring \d/);
    assert.match(told.get("Quay") ?? "", /unknown/);
    assert.ok(told.has("Depot"));
    const fills = await page
      .locator("#map path.leaflet-interactive")
      .evaluateAll((marks) => marks.map((mark) => mark.getAttribute("fill")));
    const fillOf = (/** @type {string} */ name) => fills[[...told.keys()].indexOf(name)];
    assert.notEqual(fillOf(MARKUP), fillOf("=1+1"));
    assert.equal(await page.locator("img").count(), 0);

    await page.locator("#measure").getByText("Empty").click();
    assert.equal(await page.innerText("#map-title"), "Riders lost, all day");
  }));

test("a unit shows its failures against its opening level", () =>
  withPage(browser, moved.url, async (page) => {
    await page.fill("#search", "S0");
    await page.press("#search", "Enter");
    const [row] = moved.rows;
    const [vehicles, low, failures] = await headline(page, "#unit-plan");
    assert.deepEqual([vehicles, low], [row.vehicles, row.vehicles_low].map(numberIn));
    near(failures, Number(row.riders_lost) + Number(row.returns_refused), 0.051);
    const chart = page.locator('#unit [aria-label*="with which it opens"]');
    const curves = await chart
      .locator('[aria-label="line"] path')
      .evaluateAll((all) => all.map((path) => path.getAttribute("d") ?? ""));
    assert.deepEqual(
      curves.map((path) => path.split("L").length),
      [13, 13, 13],
    );
    const [now, planned] = await chart
      .locator("circle")
      .evaluateAll((all) => all.map((dot) => dot.getBoundingClientRect()));
    assert.ok(planned.x < now.x && planned.y > now.y, "fewer vehicles and fewer failures");

    await page.fill("#search", "Depot");
    await page.press("#search", "Enter");
    assert.match(await page.innerText("#unit"), /Doubtful demand: only a trip or two/);
  }));

for (const withPositions of [true, false]) {
  test(`a plan without a stock or capacities fits a phone ${withPositions ? "with" : "without"} a map`, () => {
    const { url, rows } = runProgram(["plan", "trips.csv", "--fleet", "20"], tripFile(NAMES, withPositions));
    const use = async (/** @type {import("playwright-core").Page} */ page) => {
      assert.equal((await headline(page, "#plan-figures"))[0], sum(rows, "vehicles"));
      assert.match(
        await page.innerText("#plan"),
        /Returns refused\s+–[^]*no return is refused[^]*Where vehicles save most/,
      );
      assert.equal(await page.locator("#measure").getByText("Plan").isVisible(), withPositions);
      assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 360);
    };
    return withPage(browser, url, use, { width: 360, height: 740 });
  });
}
