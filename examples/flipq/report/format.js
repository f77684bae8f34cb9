// Numbers, dates and statuses as people read them. A missing value is a dash, never a zero.

export const DASH = "–";

const wholeFormat = new Intl.NumberFormat("en-GB", { maximumFractionDigits: 0 });
const tenthsFormat = new Intl.NumberFormat("en-GB", {
  minimumFractionDigits: 1,
  maximumFractionDigits: 1,
});
const dateFormat = new Intl.DateTimeFormat("en-GB", { dateStyle: "medium", timeZone: "UTC" });
const dayFormat = new Intl.DateTimeFormat("en-GB", {
  weekday: "short",
  day: "numeric",
  month: "short",
  timeZone: "UTC",
});

/** @param {number | null} value */
export const whole = (value) => (value === null ? DASH : wholeFormat.format(value));

/** @param {number | null} value */
export const rate = (value) => (value === null ? DASH : value.toFixed(2));

/** @param {number | null | undefined} value */
export const tenths = (value) =>
  value === null || value === undefined ? DASH : tenthsFormat.format(Math.round(10 * value) / 10 + 0);

/** @param {number | null} share */
export const percent = (share) => (share === null ? DASH : `${(100 * share).toFixed(1)}%`);

/** @param {[number, number] | null | undefined} range */
export const span = (range) => (range ? `${whole(range[0])} to ${whole(range[1])}` : DASH);

/** @param {number} value */
export const rough = (value) => (value >= 10 ? whole(value) : String(Number(value.toPrecision(2))));

/** @param {string} date YYYY-MM-DD */
export const longDate = (date) => dateFormat.format(new Date(date));

/** @param {string} date YYYY-MM-DD */
export const shortDay = (date) => dayFormat.format(new Date(date)).replace(",", "");

/** @param {string} window such as 08:00-09:00 */
export const hoursText = (window) => window.replace("-", DASH);

/**
 * @param {number} count
 * @param {string} noun
 */
export const counted = (count, noun) => `${whole(count)} ${noun}${count === 1 ? "" : "s"}`;

/** @param {string} text */
export const capitalised = (text) => text.charAt(0).toUpperCase() + text.slice(1);

/**
 * Capitalises a message of the program, unless it starts with something like a file's name.
 * @param {string} text
 */
export const sentence = (text) => (/^[a-z-]+ /.test(text) ? capitalised(text) : text);

/** @param {string} status */
export const statusText = (status) => status.replaceAll("_", " ");

/** @type {Record<string, string | undefined>} */
const STATUS_MEANINGS = {
  ok: "an estimate with no known doubt",
  doubtful: "most of this total comes from doubtful windows",
  too_little_data: "too few trips or hours for this method",
  not_covered: "the data does not reach this window",
  out_of_service: "closed for the whole window",
  stray_unit: "only a trip or two in all the data",
  coarse_times: "the times are rounded too far to estimate from",
  not_converged: "the fit did not settle",
  not_identified: "very different demands fit the data equally well",
  oversupplied: "far more vehicles arrive than leave, which the method is not made for",
  poor_fit: "the waiting times or the counts contradict the model",
  short_window: "the window is too short for a steady state, so the estimate tends to run high",
  extrapolated: "a vehicle was known to be there for under a third of the time",
  mostly_empty: "so seldom stocked that the estimate leans on the model",
  weak_evidence: "the records say little of the stock, so the estimate rests on what is usual",
  from_polls: "read from the changes between polls, which miss some riders",
};

/** @param {string} status */
export const statusMeaning = (status) => STATUS_MEANINGS[status] ?? statusText(status);
