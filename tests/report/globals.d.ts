// The page loads Plot as a classic script. Leaflet's own types declare `L`.
declare const Plot: typeof import("@observablehq/plot");
