#!/usr/bin/env node
/** The command line. Each command loads its own code, so that none waits for another's. */
import { Command, CommanderError } from "commander";
import { describeError, isExpected } from "../executors/describe-error.js";
import { version } from "../package.js";
import { withExample, withRunFlags, withSet } from "./options.js";
import { paint, printable } from "./terminal.js";

const program = new Command("wellknit")
  .description("Finds well-connected communities in large networks, and generates realistic synthetic ones.")
  .version(version)
  .exitOverride();

function command(usage: string, description: string, ...examples: string[]): Command {
  return withExample(program.command(usage).description(description), ...examples);
}

withRunFlags(
  command(
    "run <pipeline>",
    "run a YAML pipeline or a preset, or resume it",
    "run cm --set network=edges.tsv",
    "run sweep.yaml --cores 8",
  ),
).action(async (pipeline, options) => void (await (await import("./run.js")).runCommand(pipeline, options)));

withSet(
  command("validate <pipeline>", "check a pipeline without running it", "validate sweep.yaml --set network=edges.tsv"),
).action(async (pipeline, options) => (await import("./plan.js")).validateCommand(pipeline, options));

command("stages [name]", "list the stages and presets, or describe one", "stages", "stages leiden").action(
  async (name) => (await import("./stages.js")).stagesCommand(name),
);

// A reader that has seen enough, such as head, is no failure, and a lost terminal must not stop the clean-up.
for (const stream of [process.stdout, process.stderr]) stream.on("error", () => {});

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? 0 : 2;
  else {
    const faulty = (error as Error).name === "SpecError";
    const text = faulty
      ? (error as Error).message
      : isExpected(error)
        ? describeError(error)
        : String((error as Error).stack ?? error);
    process.stderr.write(`${faulty ? "" : `${paint("red", "error:")} `}${printable(text)}\n`);
    process.exitCode = faulty ? 2 : 1;
  }
}
