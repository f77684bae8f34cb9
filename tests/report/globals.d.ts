// The page loads Plot as a classic script. The types of Leaflet and D3 declare `L` and `d3`.
declare const Plot: typeof import("@observablehq/plot");
