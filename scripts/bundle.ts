import { join } from "node:path";
import { build } from "esbuild";
import { packageFolder } from "../runner/package.js";

await build({
  absWorkingDir: join(packageFolder, "dist/runner/report"),
  entryPoints: ["plotting.js"],
  outfile: "plotting.bundle.js",
  bundle: true,
  minify: true,
  format: "esm",
  platform: "node",
  external: ["canvas"],
  banner: { js: "// Observable Plot, D3 and linkedom, whose licences are in their packages beside this one." },
  logLevel: "error",
});
