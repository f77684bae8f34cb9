// Uses the report as a reader would, and checks its numbers against the table of the same run.
import assert from "node:assert/strict";
import { after, test } from "node:test";
import { launch, MARKUP, NAMES, runProgram, tripFile, withPage } from "./harness.js";
import { assertSameRow, headline, mapTooltips, near, numberIn, savedCsv, shownRows, sum } from "./reading.js";

const browser = await launch();
after(() => browser.close());
const demo = runProgram(["demo", "--method", "all", "--days", "weekdays"]);

test("the totals and the ranking are those of the table, for one method at a time", () =>
  withPage(browser, demo.url, async (page) => {
    for (const method of ["stock", "one-sided"]) {
      await page.selectOption("#method", method);
      const rows = demo.rows.filter((row) => row.method === method);
      const [served, lost] = await headline(page);
      assert.equal(served, sum(rows, "pick_ups"));
      near(lost, sum(rows, "riders_lost"), 0.501);
      const lostAt = (/** @type {string} */ name) =>
        sum(
          rows.filter((row) => row.name === name),
          "riders_lost",
        );
      const worst = [...new Set(rows.map((row) => row.name))].sort((a, b) => lostAt(b) - lostAt(a));
      assert.deepEqual(await page.locator("#ranking button").allTextContents(), worst.slice(0, 10));
    }
    assert.match(await page.innerText("#notices"), /steady state.* are doubtful\. The main reason: /);
  }));

test("a window's rows sort, and show and save the table's numbers", () =>
  withPage(browser, demo.url, async (page) => {
    await page.click("#more");
    await page.selectOption("#window", { label: "08:00–09:00" });
    for (const method of ["stock", "busy-time"]) {
      await page.selectOption("#method", method);
      const expected = new Map(
        demo.rows.filter((row) => row.method === method && row.window === "08:00-09:00").map((row) => [row.unit, row]),
      );
      const direction = method === "stock" ? -1 : 1;
      await page.getByRole("button", { name: "Estimated per hour" }).press("Enter");
      const shown = await shownRows(page);
      assert.equal(shown.length, expected.size);
      const rates = shown.map((row) => numberIn(row["Estimated per hour"]));
      const present = rates.filter(Number.isFinite).sort((a, b) => direction * (a - b));
      assert.deepEqual(rates.slice(0, present.length), present, "sorted, with missing values last");

      (await savedCsv(page)).forEach((saved, i) => {
        const row = expected.get(shown[i].unit) ?? {};
        assert.equal(numberIn(shown[i]["Trips served"]), Number(row.pick_ups));
        if (row.demand_per_hour === "") assert.equal(shown[i]["Riders lost"], "–");
        else near(rates[i], Number(row.demand_per_hour), 0.0051);
        assertSameRow(saved, row);
      });
    }
  }));

test("a unit opens from the search, the ranking and the map", () =>
  withPage(browser, demo.url, async (page) => {
    const rows = demo.rows.filter((row) => row.method === "stock" && row.unit === "S07");
    await page.fill("#search", "s07");
    await page.press("#search", "Enter");
    assert.equal(await page.innerText("#unit-name"), rows[0].name);
    const [served, lost] = (await page.locator("#unit .figures b").allTextContents()).map(numberIn);
    assert.equal(served, sum(rows, "pick_ups"));
    near(lost, sum(rows, "riders_lost"), 0.501);
    assert.equal(await page.locator('#unit [aria-label*="stood empty"] [aria-label="bar"] rect').count(), 20 * 24);

    const second = page.locator("#ranking button").nth(1);
    await second.press("Enter");
    assert.equal(await page.innerText("#unit-name"), await second.innerText());

    // The largest mark is drawn first.
    await page.locator("#map path.leaflet-interactive").first().click();
    assert.equal(await page.innerText("#unit-name"), await page.locator("#ranking button").first().innerText());

    await page.selectOption("#method", "two-sided");
    assert.match(await page.innerText("#unit"), /fitted density/);
    const [bars, curve] = await Promise.all(
      ["rect", "line"].map((mark) =>
        page.locator(`#unit [aria-label^="Histogram"] [aria-label="${mark}"]`).boundingBox(),
      ),
    );
    assert.ok(bars && curve && bars.height > curve.height / 2 && curve.height > bars.height / 5, "on one scale");
  }));

test("the map switches measure, and asks for streets only when told to", () =>
  withPage(browser, demo.url, async (page, requests) => {
    const shapes = () => page.locator("#map .leaflet-overlay-pane").innerHTML();
    const before = await shapes();
    await page.locator("#measure").getByText("Observed").click();
    assert.equal(await page.innerText("#map-title"), "Trips served, all day");
    assert.notEqual(await shapes(), before);
    assert.deepEqual(requests, []);

    await page
      .locator("#tiles")
      .evaluate((/** @type {HTMLInputElement} */ input) => (input.value = "https://tiles.invalid/{z}/{x}/{y}.png"));
    await page.check("#background");
    await page.waitForFunction(
      () =>
        document.querySelector(".leaflet-tile") && !document.querySelector(".leaflet-tile:not(.leaflet-tile-loaded)"),
    );
    assert.match(requests.splice(0)[0], /^https:\/\/tiles.invalid\/\d+/);
  }));

for (const withPositions of [true, false]) {
  test(`names stay text ${withPositions ? "on the map" : "in the heat map"}, and a stray has no estimate`, () => {
    const { url } = runProgram(["estimate", "trips.csv"], tripFile(NAMES, withPositions));
    return withPage(browser, url, async (page) => {
      await page.fill("#search", "onerror");
      await page.locator("#matches").getByText(MARKUP).click();
      assert.equal(await page.innerText("#unit-name"), MARKUP);
      assert.equal(await page.isVisible("#map"), withPositions);
      if (withPositions) {
        const tooltips = (await mapTooltips(page)).map(([name]) => name);
        for (const name of NAMES) assert.ok(tooltips.includes(name), name);
        assert.match(await page.innerText("#map-note"), /leaves out 1 outlying station/);
      } else {
        assert.ok((await page.locator("#heat-map button").allTextContents()).includes(MARKUP));
        assert.equal(await page.locator("#heat-map tbody tr:last-child td.missing").count(), 24);
      }
      assert.equal(await page.locator("img").count(), 0);
      assert.equal((await shownRows(page)).at(-1)?.["Riders lost"], "–");
      assert.doesNotMatch(await page.innerText("#ranking"), /Far away/);

      const saved = (await savedCsv(page)).map((row) => row.name);
      assert.deepEqual(saved.sort(), [...NAMES.map((name) => name.replace(/^=/, "'=")), "Far away"].sort());
    });
  });
}

test("the headline tells apart who was lost, who walked and who was refused", () =>
  withPage(browser, demo.url, async (page) => {
    const rows = demo.rows.filter((row) => row.method === "stock");
    const doubtful = rows.filter((row) => row.status !== "ok");
    const [lost, walked, refused] = ["riders_lost", "riders_walked", "returns_refused"].map((name) => sum(rows, name));
    assert.ok(walked > 10 && refused > 10);
    const shown = await headline(page, "#figures .minor");
    [Math.round(lost) - Math.round(walked), walked, refused, sum(doubtful, "riders_lost")].forEach((riders, i) =>
      near(shown[i], riders, 0.501),
    );
  }));

test("the map switches to full docks, and a unit shows both ends", () =>
  withPage(browser, demo.url, async (page) => {
    const rows = demo.rows.filter((row) => row.method === "stock");
    const refusedAt = (/** @type {string} */ name) =>
      sum(
        rows.filter((row) => row.name === name),
        "returns_refused",
      );
    const [fullest] = [...new Set(rows.map((row) => row.name))].sort((a, b) => refusedAt(b) - refusedAt(a));
    await page.locator("#measure").getByText("Full").click();
    assert.equal(await page.innerText("#map-title"), "Returns refused, all day");
    const [[name, , refusals]] = await mapTooltips(page);
    assert.equal(name, fullest);
    near(numberIn(refusals), refusedAt(fullest), 0.501);

    await page.fill("#search", fullest);
    await page.press("#search", "Enter");
    near((await headline(page, "#unit .refusal"))[0], refusedAt(fullest), 0.501);
    const shares = rows.filter((row) => row.name === fullest).map((row) => Number(row.full_share));
    const bars = page.locator('#unit [aria-label*="it was full"] [aria-label="bar"]').first().locator("rect");
    const heights = await bars.evaluateAll((all) => all.map((bar) => Number(bar.getAttribute("height"))));
    heights.forEach((height, i) => near(height / Math.max(...heights), shares[i] / Math.max(...shares), 0.02));
    assert.equal(heights.length, 24);
    assert.match(await page.innerText("#unit"), /probably empty or full/);

    await page.selectOption("#method", "newton");
    assert.equal(await page.innerText("#map-title"), "Riders lost, all day");
    assert.equal(await page.locator("#measure").getByText("Full").isVisible(), false);
  }));

test("without capacities and positions the page shows no refusal or walk of zero", () =>
  withPage(browser, runProgram(["estimate", "trips.csv"], tripFile(NAMES, false)).url, async (page) => {
    assert.match(
      await page.innerText("#figures"),
      /station\s+–\s+needs positions\s+Returns refused\s+–\s+needs capacities/,
    );
    assert.equal(await page.locator("#measure").getByText("Full").isVisible(), false);
  }));

test("a check's results show under how far to trust it", () => {
  const { url, rows } = runProgram(["check", "trips.csv"], tripFile(NAMES, true));
  return withPage(browser, url, async (page) => {
    const error = Number(rows.find((row) => row.check === "replay" && row.measure === "error")?.value);
    assert.ok((await page.innerText("#trust #check")).includes(`${(100 * error).toFixed(1)}%`));
    assert.equal(await page.locator("#check h3 .grade").last().innerText(), "not run");
    assert.ok((await page.innerText("#notices")).includes(await page.innerText("#check b")));
  });
});

test("a run on polls alone says what its rows rest on", () => {
  const polls = ["last_updated,station_id,num_bikes_available"];
  for (let i = 0; i < 4 * 288; ++i) {
    const time = new Date(Date.UTC(2024, 3, 1) + i * 3e5).toISOString().slice(0, 19);
    polls.push(`${time},A,${Math.max(0, 6 - (i % 9))}`, `${time},B,${1 + (i % 5)}`);
  }
  const { url } = runProgram(["estimate", "now.csv"], "", `${polls.join("\n")}\n`);
  return withPage(browser, url, async (page) => {
    assert.match(await page.innerText("#trust"), /no trips[^]*From polls \(48\): read from the changes/);
    assert.match(await page.innerText("#notices"), /no trips/);
    assert.doesNotMatch(await page.innerText("#summary"), /doubtful/, "the chart agrees with the totals");
  });
});

test("overlapping windows are counted once", () => {
  const { url } = runProgram(["demo", "--grid", "800", "--window", "07:00-09:00", "--window", "08:00-10:00"]);
  const { rows } = runProgram(["demo", "--grid", "800", "--window", "07:00-10:00"]);
  return withPage(browser, url, async (page) => {
    const [served, lost] = await headline(page);
    assert.equal(served, sum(rows, "pick_ups"));
    near(lost, sum(rows, "riders_lost"), 0.501);
  });
});

test("a period without data shows no loss of zero", () =>
  withPage(browser, runProgram(["demo", "--from", "2030-01-01"]).url, async (page) => {
    assert.equal(await page.locator("#figures b").nth(1).innerText(), "–");
    assert.match(await page.innerText("#trust"), /leave no day/);
  }));

test("a tap on a bar chooses its window, and one on a dot opens its unit", () =>
  withPage(browser, demo.url, async (page) => {
    // Other marks lie over these, which is no obstacle to a finger.
    const bar = page.locator('#day-chart [aria-label="bar"] rect').nth(8);
    await bar.tap({ force: true });
    assert.equal(await page.innerText("#map-title"), "Riders lost, 08:00–09:00");
    assert.equal(await page.locator("#map .rank").count(), 0);
    await bar.tap({ force: true });
    assert.equal(await page.innerText("#map-title"), "Riders lost, all day");

    // The busiest unit lies furthest to the right.
    await page.getByRole("button", { name: "Observed per hour" }).click();
    const names = page.locator("#table tbody button");
    await names.last().click();
    const dots = page.locator('#scatter [aria-label="dot"] circle');
    const places = await dots.evaluateAll((all) => all.map((dot) => dot.getBoundingClientRect().x));
    await dots.nth(places.indexOf(Math.max(...places))).tap({ force: true });
    assert.equal(await page.innerText("#unit-name"), await names.first().innerText());
  }));

test("no number on the map hides another", () =>
  withPage(browser, demo.url, async (page) => {
    for (let i = 0; i < 3; ++i) {
      const before = await page.innerText(".leaflet-control-scale");
      await page.click(".leaflet-control-zoom-out");
      await page.waitForFunction(
        (text) => document.querySelector(".leaflet-control-scale")?.textContent !== text.replace("\n", ""),
        before,
      );
      await page.waitForSelector(".leaflet-zoom-anim", { state: "detached" });
    }
    const boxes = await page.locator("#map .rank").evaluateAll((all) => all.map((one) => one.getBoundingClientRect()));
    assert.equal(boxes.length, 10);
    for (const [i, a] of boxes.entries()) {
      for (const b of boxes.slice(0, i)) assert.ok(Math.hypot(a.x - b.x, a.y - b.y) > a.width - 3);
    }
  }));

test("the page survives a frame too narrow to draw in", () =>
  withPage(browser, demo.url, async (page) => assert.equal(await page.locator("#ranking button").count(), 10), {
    width: 40,
    height: 40,
  }));

test("the page fits a phone, and prints", () =>
  withPage(
    browser,
    demo.url,
    async (page) => {
      await page.pdf();
      assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 360);
    },
    { width: 360, height: 740 },
  ));
