// Colours. The ramps darken steadily, so they read in grey and with any colour blindness.
import { key } from "./dom.js";

export const INK = "#1c2430";
export const GREY = "#6b7480";
export const SERVED = "#7d9cbd";
export const LOST = "#c2410c";
export const REFUSED = "#2b6cb0";
export const BRING = "#0f766e";
export const TAKE = "#f0a030";

export const RAMP = ["#fbf3d5", "#fcc96e", "#f08a3c", "#c53a32", "#621347"];
export const FULL_RAMP = ["#eef4fa", "#b5d3ec", "#6aa5d6", "#2b6cb0", "#14305c"];

/** The upper ends of the ramp's classes but the last. */
const RATIO_STEPS = [0.02, 0.1, 0.2, 0.35];
const FULL_STEPS = [0.01, 0.03, 0.1, 0.25];

/**
 * @param {number} value
 * @param {number[]} steps
 */
export const classOf = (value, steps) => steps.filter((step) => value >= step).length;

/** @param {number} ratio */
export const ratioColour = (ratio) => RAMP[classOf(ratio, RATIO_STEPS)];

/** @param {number} share */
export const fullColour = (share) => FULL_RAMP[classOf(share, FULL_STEPS)];

/**
 * @param {number[]} steps
 * @param {(value: number) => string} text
 */
export function rampKeys(steps, text, suffix = "", ramp = RAMP) {
  return ramp.map((colour, i) => {
    const [from, to] = [steps[i - 1], steps[i]];
    if (i === 0) return key(`under ${text(to)}${suffix}`, `background: ${colour}`);
    return key(
      i === steps.length ? `${text(from)}${suffix} or more` : `${text(from)}–${text(to)}${suffix}`,
      `background: ${colour}`,
    );
  });
}

/** @param {number[]} steps */
export const shareKeys = (steps, ramp = RAMP) => rampKeys(steps, (share) => String(Math.round(100 * share)), "%", ramp);

export const ratioKeys = () => shareKeys(RATIO_STEPS);
export const fullKeys = () => shareKeys(FULL_STEPS, FULL_RAMP);
