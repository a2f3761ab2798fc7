/** What the report takes from its libraries. The build bundles this file: their hundreds of modules take 0.5 s to load. */
export { areaY, barX, cell, dot, line, link, plot, text } from "@observablehq/plot";
export { parseHTML } from "linkedom";
