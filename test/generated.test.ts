import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { Ajv } from "ajv";
import { expect, it } from "vitest";
import { parse } from "yaml";
import { generatedFiles } from "#dist/scripts/generated";
import { root } from "./support/cli";

const read = (name) => readFileSync(join(root, name), "utf8");

it.each(Object.entries(generatedFiles()))("%s is what npm run generate writes", (name, text) => {
  expect(read(name) === text).toBe(true);
});

it("the editors' schema takes every pipeline that ships, and not a misspelt one", () => {
  const validate = new Ajv({ strict: false }).compile(JSON.parse(read("schemas/pipeline.schema.json")));
  const files = ["pipelines", "examples"].flatMap((folder) =>
    readdirSync(join(root, folder), { recursive: true }).map((name) => `${folder}/${name}`),
  );
  for (const name of files.filter((file) => file.endsWith(".yaml")))
    expect(validate(parse(read(name))), name).toBe(true);
  expect(validate({ stages: { a: { use: "leiden", with: { resolutoin: 1 } } } })).toBe(false);
});
