// The results that report.cpp and plan_report.cpp write into the page.

/** A value for each window and then, last, one for all the windows together. */
type ByWindow<Value> = Value[];
type Position = [latitude: number, longitude: number];

interface Results {
  version: string;
  command: string;
  simulated: boolean;
  gridMetres: number | null;
  dayNoun: string;
  days: string[];
  windows: string[];
  overlapping: boolean;
  /** The rows read and skipped. */
  account: string[];
  notes: string[];
  warnings: string[];
  units: Unit[];
  methods: Method[];
  statuses: string[];
  /** From `flipq check`. */
  check?: Check;
  /** From `flipq plan`. */
  plan?: Plan;
}

interface Check {
  grade: string;
  verdict: string;
  advice: string[];
  findings: { title: string; grade: string; text: string }[];
}

/** Riders and failures are those of one day. What needs --now or a capacity is absent without it. */
interface Plan {
  period: string;
  fleet: number;
  placed: number;
  moves?: number;
  riders: number;
  lost: number;
  refused?: number;
  doubtful: number;
  failuresNow?: number;
  fleetStep: number;
  /** These three have no limit on moves. */
  withAnyMoves: number;
  withMore: number;
  withFewer: number;
  warnings: string[];
  /** Places in `units`. */
  mostUseful: number[];
  /** In the order of the results' units. */
  units: UnitPlan[];
}

interface UnitPlan {
  status: string;
  capacity: number;
  range: [number, number];
  riders: number;
  lostByLevel: number[];
  refusedByLevel?: number[];
  /** The rest are absent where --now lacks the unit. */
  vehicles?: number;
  move?: number;
  saving?: number;
  lost?: number;
  refused?: number;
}

interface Unit {
  id: string;
  name: string;
  at?: Position;
  corners?: Position[];
  capacity: number;
  inferred: boolean;
  hours: ByWindow<number>;
  pickUps: ByWindow<number>;
  dropOffs: ByWindow<number>;
  /** The riders who really came, in a simulated city. */
  truth?: ByWindow<number>;
  /** For the windows that have one: the width of a bin in hours, then the GVSTs in each bin. */
  histograms?: Record<number, number[] | undefined>;
}

interface Method {
  name: string;
  warnings: string[];
  served: number;
  servedWithEstimate: number;
  lost: number | null;
  doubtfulLost: number;
  lostRange?: [number, number];
  /** The part of `lost` who took a vehicle at another unit. */
  walked: number | null;
  refused: number | null;
  refusedRange?: [number, number];
  /** What further input would change. */
  advice: string[];
  /** Places in `units`, worst first. */
  worst: number[];
  emptyDays: string[];
  /** In the order of the results' units. */
  units: Estimates[];
}

/** A list with nothing but nulls is left out. */
interface Estimates {
  /** Estimated riders less the pick-ups; `low` and `high` likewise. */
  extra?: ByWindow<number | null>;
  low?: ByWindow<number | null>;
  high?: ByWindow<number | null>;
  empty?: ByWindow<number | null>;
  full?: ByWindow<number | null>;
  refused?: ByWindow<number | null>;
  refusedLow?: ByWindow<number | null>;
  refusedHigh?: ByWindow<number | null>;
  walked?: ByWindow<number | null>;
  /** The riders who walked here; none for all the windows together. */
  walkIns?: ByWindow<number | null>;
  /** Letters by window; "a" is the first of the results' statuses. */
  status: string;
  worstHours?: string;
  /** A letter for each hour of `emptyDays`: "a" never empty to "k" always, or "." out of service. */
  emptyHours?: string;
  fullHours?: string;
  /** By window, ten times the count in each bin of `histograms` that the fitted distribution expects. */
  fitted?: Record<number, number[] | undefined>;
}

/** A unit in a window, as the page uses it. Amounts are riders over the reported days. */
interface Row {
  index: number;
  unit: Unit;
  window: number;
  hours: number;
  observed: number;
  estimated: number | null;
  low: number | null;
  high: number | null;
  lost: number | null;
  lostRange: [number, number] | null;
  ratio: number | null;
  empty: number | null;
  full: number | null;
  refused: number | null;
  refusedRange: [number, number] | null;
  walked: number | null;
  firstChoice: number | null;
  truth: number | null;
  status: string;
  doubtful: boolean;
}

type Measure = "plan" | "observed" | "estimated" | "lost" | "refused";

interface State {
  method: Method;
  window: number;
  measure: Measure;
  unit: number;
}
