// Which part of the world the map opens on.
import { ALL, results, rowOf } from "./model.js";

/** The share of the trips, at each edge, that cannot pull the view outwards. Cells need a closer view. */
const FRINGE = results.gridMetres ? 0.015 : 0.005;
/** How far beyond the rest a unit may lie and still be in view, as a share of their spread. */
const REACH = 0.3;

/**
 * The stretch of one coordinate that holds all but the fringe of the trips, widened by the reach.
 * @param {{ at: Position, trips: number }[]} points
 * @param {0 | 1} axis
 */
function busyStretch(points, axis) {
  const sorted = [...points].sort((a, b) => a.at[axis] - b.at[axis]);
  const fringe = FRINGE * sorted.reduce((sum, point) => sum + point.trips, 0);
  const edge = (/** @type {typeof points} */ inwards) => {
    let passed = 0;
    return (inwards.find((point) => (passed += point.trips) > fringe) ?? inwards[0]).at[axis];
  };
  const [low, high] = [edge(sorted), edge(sorted.reverse())];
  return [low - REACH * (high - low), high + REACH * (high - low)];
}

/**
 * Leaves out strays: the few trips from far away, such as a neighbouring system's stations or a depot.
 * @template {{ index: number, at: Position, trips: number }} Point
 * @param {Point[]} points at least one
 */
export function firstView(points) {
  const [method] = results.methods;
  const stretches = [busyStretch(points, 0), busyStretch(points, 1)];
  const isNear = (/** @type {Point} */ { at }) =>
    stretches.every(([low, high], axis) => at[axis] >= low && at[axis] <= high);
  const kept = points.filter((point) => isNear(point) && rowOf(method, point.index, ALL).status !== "stray_unit");
  return kept.length > 0 ? kept : points;
}
