import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { basename, dirname, extname, join, relative, resolve, sep } from "node:path";
import { packageFolder } from "../package.js";
import { SpecError } from "../spec/faults.js";
import { say } from "./terminal.js";

/** The line that gives an editor completion in a file in this folder. */
export function schemaLine(folder: string): string {
  const path = relative(folder, join(packageFolder, "schemas/pipeline.schema.json")).replaceAll(sep, "/");
  return `# yaml-language-server: $schema=${path}\n`;
}

export function initCommand(file = "pipeline.yaml"): void {
  if (existsSync(file)) throw new SpecError(`${file} exists already. Give another name`);
  const template = readFileSync(join(packageFolder, "examples/starter.yaml"), "utf8").replace(
    /^# yaml-language-server.*\n/,
    "",
  );
  const named = template.replace(/^name: .*/m, () => `name: ${JSON.stringify(basename(file, extname(file)))}`);
  writeFileSync(file, schemaLine(dirname(resolve(file))) + named, { flag: "wx" });
  say(`Wrote ${file}. Run it with: wellknit run ${file} --set network=edges.tsv`);
}
