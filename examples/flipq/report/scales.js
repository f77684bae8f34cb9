// Colours. The ramp darkens steadily, so it reads in grey and with any colour blindness.
import { key } from "./dom.js";

export const INK = "#1c2430";
export const GREY = "#6b7480";
export const SERVED = "#7d9cbd";
export const LOST = "#c2410c";

export const RAMP = ["#fbf3d5", "#fcc96e", "#f08a3c", "#c53a32", "#621347"];

/** The upper ends of the ramp's classes but the last. */
const RATIO_STEPS = [0.02, 0.1, 0.2, 0.35];

/**
 * @param {number} value
 * @param {number[]} steps
 */
export const classOf = (value, steps) => steps.filter((step) => value >= step).length;

/** @param {number} ratio */
export const ratioColour = (ratio) => RAMP[classOf(ratio, RATIO_STEPS)];

/**
 * @param {number[]} steps
 * @param {(value: number) => string} text
 */
export function rampKeys(steps, text, suffix = "") {
  return RAMP.map((colour, i) => {
    const [from, to] = [steps[i - 1], steps[i]];
    if (i === 0) return key(`under ${text(to)}${suffix}`, `background: ${colour}`);
    return key(
      i === steps.length ? `${text(from)}${suffix} or more` : `${text(from)}–${text(to)}${suffix}`,
      `background: ${colour}`,
    );
  });
}

export const ratioKeys = () => rampKeys(RATIO_STEPS, (share) => String(Math.round(100 * share)), "%");
