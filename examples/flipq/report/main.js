// Puts the page together, and draws it again when its width changes.
import { showControls } from "./controls.js";
import { byId, fill } from "./dom.js";
import { showHeadline } from "./headline.js";
import { showHeatMap } from "./heat_map.js";
import { layerTitle } from "./layers.js";
import { HAS_MAP, showMap } from "./map.js";
import { results } from "./model.js";
import { showPlan } from "./plan.js";
import { showScatter } from "./scatter.js";
import { redraw, state, watch } from "./state.js";
import { showTable } from "./table.js";
import { showTrust } from "./trust.js";
import { showUnit } from "./unit.js";

/** @type {(() => void) | undefined} */
let refitMap;

if (state.method.lost === null) state.measure = "observed";
if (results.plan && HAS_MAP) state.measure = "plan";
if (results.plan) showPlan(results.plan);
showHeadline();
showControls(HAS_MAP);
watch(["window", "measure"], () => fill(byId("map-title"), layerTitle()));
if (HAS_MAP) refitMap = showMap();
else showHeatMap();
if (results.units.length > 0) showUnit();
showTable();
showScatter();
showTrust();

let drawnWidth = document.body.clientWidth;

/** A phone changes the window's height as it scrolls, which calls for no drawing. */
function fitWidth() {
  if (document.body.clientWidth === drawnWidth) return;
  drawnWidth = document.body.clientWidth;
  refitMap?.();
  redraw();
}

addEventListener("resize", () => requestAnimationFrame(fitWidth));
for (const event of ["beforeprint", "afterprint"]) {
  addEventListener(event, () => {
    document.documentElement.classList.toggle("printing", event === "beforeprint");
    fitWidth();
  });
}
document.body.dataset.ready = "";
