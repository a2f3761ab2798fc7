#!/usr/bin/env node
/** Starts program.ts as the build has bundled it. Its hundreds of modules would take twice as long to load one by one. */
await import(new URL("../../bundle/program.js", import.meta.url).href);

export {};
