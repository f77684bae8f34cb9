// The numbers of the worst units on the map. The worst are often neighbours, so each number looks for a free spot.
import { element } from "./dom.js";
import { shownLayer } from "./layers.js";
import { results } from "./model.js";
import { INK } from "./scales.js";

const BADGE_PIXELS = 18;

/** Offsets from a unit in pixels, nearest first. */
const BADGE_SPOTS = [1, 1.9, 2.8, 3.7].flatMap((ring) =>
  [-1, 1, -3, 3, 0, -2, 2, 4].map((eighth) => {
    const angle = (eighth * Math.PI) / 4;
    return L.point(Math.cos(angle), Math.sin(angle)).multiplyBy(ring * BADGE_PIXELS);
  }),
);

/**
 * Holds for the map's present zoom.
 * @param {L.Map} map
 * @param {L.LayerGroup} layer
 */
export function drawRanks(map, layer) {
  const ranked = shownLayer()
    .ranking()
    .flatMap((index, rank) => {
      const { at } = results.units[index];
      return at ? [{ rank, at, point: map.project(at) }] : [];
    });
  const taken = ranked.map(({ point }) => point);
  for (const { rank, at, point } of ranked) {
    const spots = BADGE_SPOTS.map((offset) => point.add(offset));
    const spot = spots.find((one) => taken.every((other) => other.distanceTo(one) > BADGE_PIXELS - 1)) ?? spots[0];
    taken.push(spot);
    const html = element("span", {}, String(rank + 1));
    const icon = L.divIcon({ className: "rank", html, iconSize: [BADGE_PIXELS, BADGE_PIXELS] });
    L.polyline([at, map.unproject(spot)], { color: INK, weight: 1, interactive: false }).addTo(layer);
    L.marker(map.unproject(spot), { icon, interactive: false, keyboard: false }).addTo(layer);
  }
}
