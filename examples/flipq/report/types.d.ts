// The results that report.cpp writes into the page.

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
  /** Letters by window; "a" is the first of the results' statuses. */
  status: string;
  worstHours?: string;
  /** A letter for each hour of `emptyDays`: "a" never empty to "k" always, or "." out of service. */
  emptyHours?: string;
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
  truth: number | null;
  status: string;
  doubtful: boolean;
}

type Measure = "observed" | "estimated" | "lost";

interface State {
  method: Method;
  window: number;
  measure: Measure;
  unit: number;
}
