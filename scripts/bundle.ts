/** Bundles the report's libraries, which are not installed with wellknit, and gathers their licences. */
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";
import { packageFolder } from "../runner/package.js";

const LICENCES = "plotting.licences.txt";
const folder = join(packageFolder, "dist/runner/report");

const { metafile } = await build({
  absWorkingDir: folder,
  entryPoints: ["plotting.js"],
  outfile: "plotting.bundle.js",
  bundle: true,
  minify: true,
  metafile: true,
  format: "esm",
  platform: "node",
  external: ["canvas"],
  banner: { js: `// Observable Plot, D3, linkedom and what they import. Their licences are in ${LICENCES}.` },
  logLevel: "error",
});

function licenceOf(library: string): string {
  const read = (name: string): string => readFileSync(join(folder, library, name), "utf8").trim();
  const { name, version, license } = JSON.parse(read("package.json"));
  const texts = readdirSync(join(folder, library)).filter((file) => /^licen[cs]e/i.test(file));
  return [`${name} ${version} (${license})`, ...texts.map(read)].join("\n\n");
}

const libraries = Object.keys(metafile.inputs).flatMap(
  (path) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? [],
);
writeFileSync(join(folder, LICENCES), `${[...new Set(libraries)].sort().map(licenceOf).join("\n\n\n")}\n`);
