// The map of stations or cells, sized and coloured as the chosen layer says.
import { byId, element, fill, inputById, key, keys } from "./dom.js";
import { firstView } from "./extent.js";
import { counted, rough } from "./format.js";
import { shownLayer } from "./layers.js";
import { drawRanks } from "./map_ranks.js";
import { ALL, results, rowsIn, UNIT_NOUN, unitName } from "./model.js";
import { GREY, INK } from "./scales.js";
import { openUnit, state, watch } from "./state.js";

const SMALLEST_RADIUS = 2.5;
const LARGEST_RADIUS = 22;
const SMALLEST_SQUARE = 0.25;
/** This share of the cells is drawn full, so that an outlier does not shrink the rest to dots. */
const FULL_CELLS = 0.02;

const located = results.units.flatMap((unit, index) =>
  unit.at ? [{ index, at: unit.at, trips: unit.pickUps[ALL] }] : [],
);

/** A map needs most of the units on it. */
export const HAS_MAP = located.length > results.units.length / 2;

/**
 * @param {Row} row
 * @returns {L.PathOptions}
 */
function markStyle(row) {
  const fillColor = shownLayer().colour(row);
  if (fillColor === null) return { color: GREY, weight: 1.5, dashArray: "1 3", fillOpacity: 0.25 };
  if (shownLayer().doubtful(row))
    return { color: INK, weight: 1.5, dashArray: "4 3", lineCap: "butt", fillColor, fillOpacity: 0.55 };
  return { color: INK, weight: 0.75, opacity: 0.7, fillColor, fillOpacity: 0.92 };
}

/**
 * A cell's outline, which answers the pointer over all its area, and a square inside it.
 * @param {Row} row
 * @param {Position} at
 * @param {Position[]} corners
 * @param {number} size
 */
function cellShapes(row, at, corners, size) {
  const known = shownLayer().colour(row) !== null;
  const outline = L.polygon(
    corners,
    known
      ? { color: "#b9c0c9", weight: 0.5, fillColor: "#fff", fillOpacity: 0.6 }
      : { ...markStyle(row), weight: 0.6, fillOpacity: 0 },
  );
  if (!known && size === 0) return [outline];
  const scale = Math.max(size, SMALLEST_SQUARE);
  const square = corners.map(([north, east]) =>
    L.latLng(at[0] + scale * (north - at[0]), at[1] + scale * (east - at[1])),
  );
  // Cells are often a few pixels wide, where a heavy edge would hide the colour.
  const edge = shownLayer().doubtful(row) ? { weight: 0.8, dashArray: "2 2" } : { weight: known ? 0.3 : 1 };
  return [outline, L.polygon(square, { ...markStyle(row), ...edge, smoothFactor: 0 })];
}

/**
 * @param {Row} row
 * @param {Position} at
 * @param {number} size 1 for the largest
 * @param {number} radius of the largest station
 */
function shapesOf(row, at, size, radius) {
  const { corners } = row.unit;
  if (corners) return cellShapes(row, at, corners, size);
  return [L.circleMarker(at, { ...markStyle(row), radius: Math.max(SMALLEST_RADIUS, size * radius) })];
}

/** @type {WeakMap<L.Layer, Row>} */
const rowOfShape = new WeakMap();

/** One tooltip and one listener serve all the marks, which keeps a large city quick to draw. */
function marksLayer() {
  const tooltip = (/** @type {L.Layer} */ shape) => {
    const row = rowOfShape.get(shape);
    const lines = row
      ? shownLayer()
          .lines(row)
          .map((line) => element("div", {}, line))
      : [];
    return element("div", {}, row && element("b", {}, unitName(row.unit)), ...lines);
  };
  return L.featureGroup()
    .bindTooltip(tooltip, { sticky: true })
    .on("click", (event) => {
      const row = rowOfShape.get(event.propagatedFrom);
      if (row) openUnit(row.index);
    });
}

/**
 * @param {Row[]} rows
 * @param {number} most
 * @param {number} radius
 */
function drawMapLegend(rows, most, radius) {
  const { colourName, colourKeys, sizeName, colour, doubtful } = shownLayer();
  const shape = results.gridMetres ? "" : "round";
  const sizes = [1, 1 / 4].map((share) => {
    const riders = state.measure === "plan" ? Math.ceil(share * most) : Number((share * most).toPrecision(2));
    const pixels = 2 * radius * Math.sqrt(riders / most);
    return key(rough(riders), `width: ${pixels}px; height: ${pixels}px`, shape);
  });
  fill(
    byId("legend"),
    keys(`Colour: ${colourName}`, ...colourKeys()),
    keys(
      `Size: ${sizeName}`,
      ...(most === 0
        ? [element("span", {}, "none")]
        : results.gridMetres
          ? [element("span", {}, `a full cell is ${rough(most)} or more`)]
          : sizes),
      rows.some(doubtful) && key("doubtful", "", `${shape} dashed`),
      rows.some((row) => colour(row) === null) &&
        key(state.measure === "plan" ? "stock unknown" : "no estimate", "", `${shape} hollow`),
    ),
  );
}

/**
 * @param {L.LayerGroup} layer
 * @param {number} radius
 */
function drawMarks(layer, radius) {
  const rows = rowsIn(state.method, state.window).filter((row) => row.unit.at);
  const shown = shownLayer();
  const amounts = rows.map((row) => (shown.scale ?? shown.size)(row) ?? 0).sort((a, b) => b - a);
  const most = amounts[results.gridMetres ? Math.floor(FULL_CELLS * amounts.length) : 0] || amounts[0];
  const value = (/** @type {Row} */ row) => shown.size(row) ?? 0;
  layer.clearLayers();
  for (const row of rows.sort((a, b) => value(b) - value(a))) {
    const size = most > 0 ? Math.sqrt(Math.min(1, value(row) / most)) : 0;
    for (const shape of row.unit.at ? shapesOf(row, row.unit.at, size, radius) : []) {
      rowOfShape.set(shape, row);
      layer.addLayer(shape);
    }
  }
  drawMapLegend(rows, most, radius);
}

/**
 * Numbers the worst units, and rings the one that is open.
 * @param {L.Map} map
 * @param {L.LayerGroup} layer
 * @param {number} radius
 */
function drawPointers(map, layer, radius) {
  layer.clearLayers();
  drawRanks(map, layer);
  const { at, corners } = results.units[state.unit];
  const style = { color: "#1c4f86", weight: 2.5, fill: false, interactive: false };
  if (at) (corners ? L.polygon(corners, style) : L.circleMarker(at, { ...style, radius: radius + 4 })).addTo(layer);
}

/**
 * The page asks the network for nothing until this box is ticked.
 * @param {L.Map} map
 */
function offerBackground(map) {
  const [box, address] = [inputById("background"), inputById("tiles")];
  const tiles = L.tileLayer("", {
    maxZoom: 19,
    attribution: '© <a href="https://www.openstreetmap.org/copyright">OpenStreetMap</a> contributors',
  });
  const apply = () => {
    byId("tiles-control").hidden = !box.checked;
    tiles.remove();
    if (box.checked) tiles.setUrl(address.value).addTo(map);
  };
  box.checked = false;
  box.addEventListener("change", apply);
  address.addEventListener("change", apply);
}

/** Gives a function that fits the map to its frame again. */
export function showMap() {
  const map = L.map("map", { scrollWheelZoom: false, zoomSnap: 0.25, maxZoom: 19, trackResize: false });
  map.attributionControl.setPrefix(false);
  L.control.scale().addTo(map);
  // The wheel scrolls the page until the reader has clicked on the map.
  map.on("focus click", () => map.scrollWheelZoom.enable()).on("blur mouseout", () => map.scrollWheelZoom.disable());
  offerBackground(map);

  const inView = firstView(located);
  const bounds = L.latLngBounds(inView.flatMap(({ index, at }) => results.units[index].corners ?? [at]));
  const home = () =>
    map.invalidateSize({ animate: false }).fitBounds(bounds, { padding: [24, 24], maxZoom: 16, animate: false });
  home();
  byId("reset-view").addEventListener("click", home);

  // Marks are as large as the units' spacing on the screen allows.
  const radius = () => {
    const size = map.project(bounds.getNorthEast()).distanceTo(map.project(bounds.getSouthWest()));
    return Math.min(LARGEST_RADIUS, Math.max(9, (0.3 * size) / Math.sqrt(inView.length)));
  };
  const [marks, pointers] = [marksLayer().addTo(map), L.layerGroup().addTo(map)];
  watch(["method", "window", "measure"], () => drawMarks(marks, radius()));
  watch(["method", "window", "measure", "unit"], () => drawPointers(map, pointers, radius()));
  let drawnRadius = radius();
  map.on("zoomend", () => {
    if (!results.gridMetres && radius() !== drawnRadius) drawMarks(marks, radius());
    drawnRadius = radius();
    drawPointers(map, pointers, drawnRadius);
  });
  let shownUnit = state.unit;
  watch(["unit"], () => {
    const { at } = results.units[state.unit];
    if (at && state.unit !== shownUnit) map.panInside(at, { padding: [20, 20], animate: false });
    shownUnit = state.unit;
  });

  const outside = located.filter(({ at }) => !map.getBounds().contains(at)).length;
  const unplaced = results.units.length - located.length;
  watch(["method", "window", "measure"], () =>
    fill(
      byId("map-note"),
      shownLayer().ranking().length > 0 && shownLayer().rankingNote,
      outside > 0 && ` The first view leaves out ${counted(outside, `outlying ${UNIT_NOUN}`)} with few trips.`,
      unplaced > 0 && ` Not shown: ${counted(unplaced, UNIT_NOUN)} without a position.`,
    ),
  );
  return home;
}
