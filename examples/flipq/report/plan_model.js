// A unit's part of the plan, in figures and in words.
import { counted, DASH, statusText, tenths } from "./format.js";
import { results } from "./model.js";

/** @param {number} index */
export const planOf = (index) => results.plan?.units[index];

/** @param {{ lost?: number, refused?: number }} part of the plan, or all of it */
export const failuresOf = ({ lost, refused }) => (lost === undefined ? null : lost + (refused ?? 0));

/** @param {number | null | undefined} move */
export function moveText(move) {
  if (move === undefined || move === null) return DASH;
  return move > 0 ? `bring ${move}` : move < 0 ? `take ${-move}` : "leave";
}

/** @param {UnitPlan} unit */
export const rangeText = ({ range: [low, high] }) => (low === high ? String(low) : `${low} to ${high}`);

/**
 * The lines of a tooltip.
 * @param {number} index
 */
export function planLines(index) {
  const unit = planOf(index);
  if (unit?.vehicles === undefined) return ["Its stock now is unknown"];
  return [
    `Open with ${counted(unit.vehicles, "vehicle")}${unit.move === undefined ? "" : `: ${moveText(unit.move)}`}`,
    `${tenths(failuresOf(unit))} failures a day`,
    ...(unit.status === "ok" ? [] : [`Doubtful: ${statusText(unit.status)}`]),
  ];
}
