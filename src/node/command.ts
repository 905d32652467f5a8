#!/usr/bin/env node
// The `overset` command. Each subcommand is loaded only when it runs.
import { Command, CommanderError, Option } from "commander";
import { version } from "../../package.json";
import type { Cluster } from "../runtime/communicator.js";
import { ConvergenceError, InputError, OversetError } from "../runtime/errors.js";
import { setThreadHost } from "../runtime/threads/host.js";
import { launch } from "./mpi/launch.js";
import { nodeThreads } from "./threads.js";

const status = { solved: 0, failed: 1, badInput: 2, interrupted: 130 };

/** Beyond about this many, threads wait on the memory. */
const defaultThreads = 8;

/** If MPI does not start, all ranks fail alike. Those after the first hold their message back this long, so that it comes once. */
const graceMilliseconds = 3000;

setThreadHost(nodeThreads);

const isFollower = process.argv.includes("--mpi") && launch().rank > 0;
let cluster: Cluster | undefined;
let complaint = "";

const program = new Command("overset")
  .description("High-order waves around curved bodies, on overset grids.")
  .version(version)
  .configureOutput({ writeErr: (text) => (complaint += text) })
  .exitOverride();

function caseCommand(name: string, description: string): Command {
  return program
    .command(name)
    .description(description)
    .argument("<case>", "a case file, in YAML or JSON")
    .option("--json", "print one JSON object, and write files only if --out is given")
    .option("--set <key.path=value>", "change a key of the case; may be repeated", (text, earlier: string[] = []) => [
      ...earlier,
      text,
    ]);
}

function solving(command: Command): Command {
  return command
    .addOption(new Option("--backend <name>", "where the loops run").choices(["simd", "js"]))
    .option("--threads <count>", "the most threads to use", Number, Math.min(nodeThreads.cores, defaultThreads));
}

const outOption = new Option("--out <folder>", "where to write files (default: out/ and the case's name)");

solving(caseCommand("run", "solve a case"))
  .addOption(outOption)
  .option("--resume", "go on from the checkpoint of a run in time that was stopped")
  .option("--checkpoint <file>", "where to keep that (default: run.checkpoint in the output folder)")
  .option("--no-checkpoint", "keep none")
  .option("--checkpoint-seconds <seconds>", "how often to save it (default: 60)", Number)
  .option("--mpi", "share the work among the ranks that mpirun started, on one thread each by default")
  .action(async (file, options, command: Command) => {
    const { runCommand } = await import("./commands/run.js");
    if (!options.mpi && launch().isOneOfSeveral && launch().rank === 0)
      console.error("overset: without --mpi, each rank that the launcher started solves the whole case by itself.");
    if (!options.mpi) return runCommand(file, options);
    const threads = command.getOptionValueSource("threads") === "default" ? 1 : options.threads;
    cluster = await (await import("./mpi/world.js")).joinWorld();
    await cluster.together(() => runCommand(file, { ...options, threads }, cluster));
  });

caseCommand("grid", "build a case's grid, summarise it and draw it")
  .addOption(outOption)
  .option("--view <xmin,ymin,xmax,ymax>", "the part to draw")
  .action(async (file, options) => (await import("./commands/grid.js")).gridCommand(file, options));

solving(caseCommand("converge", "refine a case, and print the observed order and an error estimate"))
  .option("--levels <count>", "the number of grids (default: 3)", Number)
  .option("--ratio <factor>", "how much finer each is than the last (default: 1.5)", Number)
  .action(async (file, options) => (await import("./commands/converge.js")).convergeCommand(file, options));

program
  .command("init")
  .description("start a case file from an example")
  .argument("[example]", "the example's name", "pulse")
  .argument("[file]", "the file to write (default: the example's name and .yaml)")
  .option("--list", "list the examples")
  .action(async (example, file, options) => (await import("./commands/init.js")).initCommand(example, file, options));

program
  .command("playground")
  .description("serve the playground, a page that solves cases live, to this machine")
  .option("--port <number>", "the port (default: 4173, or any if that is taken)", Number)
  .action(async (options) => (await import("./commands/playground.js")).playgroundCommand(options));

// A reader that has gone, as after `| head`, is no fault.
process.stdout.on("error", () => {});

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? status.solved : status.badInput;
  } else {
    complaint += `overset: ${error instanceof Error ? error.message : String(error)}\n`;
    if (error instanceof ConvergenceError)
      complaint += `Residuals: ${error.residuals.map((residual) => residual.toExponential(1)).join(" ")}\n`;
    const wasInterrupted = error instanceof OversetError && error.code === "aborted";
    process.exitCode = wasInterrupted
      ? status.interrupted
      : error instanceof InputError || (error instanceof OversetError && error.code.startsWith("checkpoint-"))
        ? status.badInput
        : status.failed;
  }
}

if (isFollower && !cluster && complaint) await new Promise((resolve) => setTimeout(resolve, graceMilliseconds));
if (!cluster?.rank) process.stderr.write(complaint);
if (cluster) (await import("./mpi/world.js")).leaveWorld();
