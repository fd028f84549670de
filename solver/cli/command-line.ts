import { Command, CommanderError, Option } from "commander";
import { version } from "../../package.json";
import { MODEL_ENDINGS } from "../formats/model-file";
import { FILE_START } from "../model/diagnostic";
import { SETTING_KEYS, SETTINGS } from "../model/settings";
import { jsonText } from "../report/export/json-text";
import { inBatches } from "../report/export/write-whole";
import type { RunHooks } from "../run/request";
import { DEFAULT_STEPS, type Flags } from "./arguments";
import { DEFAULT_CHECKPOINT_SECONDS, solveAnywhere } from "./cluster-command";
import { analyzeCommand, checkCommand, sweepCommand } from "./commands";
import { convertCommand } from "./convert-command";
import { exitCodeOf, UsageError, type Outcome, type Output } from "./outcome";
import { ProgressLine } from "./progress-line";
import { relaxCommand } from "./relax-command";
import { diagnosticLines } from "./summary/diagnostic-lines";
import { printable, table } from "./summary/layout";

interface Terminal {
  stdout: Output;
  stderr: Output;
  isCancelled?: RunHooks["isCancelled"];
}

/** Runs one command and returns its exit code. Nothing is thrown. */
export function runCommandLine(argv: string[], { stdout, stderr, isCancelled }: Terminal): number {
  // Looked for directly, because a usage error must come as JSON even if parsing stops before the flag.
  const end = argv.includes("--") ? argv.indexOf("--") : argv.length;
  const wantsJson = argv.slice(0, end).includes("--json");
  const printJson = (value: unknown): void => {
    for (const batch of inBatches(jsonText(value))) stdout.write(batch);
  };
  const printLines = (lines: string[]): unknown => stdout.write(lines.map((line) => `${printable(line)}\n`).join(""));

  try {
    const outcome = dispatch(argv, new ProgressLine(stderr), isCancelled);
    if (typeof outcome === "string") {
      if (wantsJson) printJson({ formatVersion: 1, text: outcome });
      else printLines(outcome.split("\n"));
      return 0;
    }
    if (wantsJson) printJson(outcome.json());
    else printLines([...diagnosticLines(outcome.diagnostics), ...outcome.summary()]);
    return exitCodeOf(outcome.status);
  } catch (error) {
    const isUsage = error instanceof UsageError;
    const cause = error instanceof Error ? error.message : String(error);
    const message = isUsage ? cause : `The run failed unexpectedly: ${cause}`;
    const diagnostic = {
      severity: "error",
      code: isUsage ? "usage" : "internal-error",
      message,
      file: "",
      ...FILE_START,
    };
    if (wantsJson) printJson({ formatVersion: 1, status: "invalid", diagnostics: [diagnostic] });
    else stderr.write(`admm: error: ${printable(message)}\n${isUsage ? 'Run "admm --help" for usage.\n' : ""}`);
    return 2;
  }
}

/** Gives the command's outcome, or the text of `--help` or `--version`. */
function dispatch(argv: string[], progress: ProgressLine, isCancelled: Terminal["isCancelled"]): Outcome | string {
  let outcome: Outcome | undefined;
  let text = "";
  const program = new Command("admm")
    .description("Solve convex models with multi-block ADMM, and learn why a run converges or not.")
    .version(version, "-V, --version", "print the version")
    .option("--json", "print one JSON value and nothing else")
    .configureHelp({ showGlobalOptions: true })
    .configureOutput({ writeOut: (piece) => (text += piece), writeErr: () => undefined })
    .addHelpText("afterAll", settingsHelp)
    .exitOverride();
  defineCommands(program, { ...progress.hooks, isCancelled }, (result) => (outcome = result));
  try {
    program.parse(argv, { from: "user" });
  } catch (error) {
    if (!(error instanceof CommanderError)) throw error;
    if (error.exitCode !== 0) throw new UsageError(usageMessage(error));
  } finally {
    progress.clear();
  }
  return outcome ?? text.trimEnd();
}

function defineCommands(program: Command, hooks: RunHooks, finish: (outcome: Outcome) => void): void {
  const append = (value: string, earlier: string[] = []): string[] => [...earlier, value];
  const verb = (name: string, description: string): Command =>
    program
      .command(name)
      .description(description)
      .argument("<file>", `a ${MODEL_ENDINGS} file, gzipped or not`)
      .option("--set <key=value>", "change a setting; may be repeated", append)
      .option("--param <name=value>", "override a param of the model; may be repeated", append)
      .option("--data <name=path>", "read a data of the model from this file instead; may be repeated", append);

  verb("solve", "solve a model")
    .option("--out <path>", "a folder for the solution and the history, or a .csv or .json file for the solution")
    .option("--image <name=file.png>", "write a matrix variable or output as a picture; may be repeated", append)
    .option("--verbose", "also say how the run went: residuals, method, phases and times")
    .option("--mpi", "share the model's families among the ranks of an MPI job")
    .addOption(new Option("--relay <choices>", "with --mpi: report to the editor").hideHelp())
    .option("--checkpoint <file>", "with --mpi: save the iterate there now and then, and resume from it")
    .option("--checkpoint-every <seconds>", `how often to save it (default: ${DEFAULT_CHECKPOINT_SECONDS})`)
    .action((file: string, flags: Flags) => finish(solveAnywhere(file, flags, hooks)));
  verb("analyze", "say whether ADMM converges on a model, and for which stepsizes").action(
    (file: string, flags: Flags) => finish(analyzeCommand(file, flags, hooks)),
  );
  verb("check", "read and validate a model without solving it").action((file: string, flags: Flags) =>
    finish(checkCommand(file, flags)),
  );
  verb("relax", "find the least change of limits that makes an infeasible model feasible")
    .option("--out <file>", "write a copy of the model with its numbers changed")
    .action((file: string, flags: Flags) => finish(relaxCommand(file, flags, hooks)));
  verb("convert", "write a model as CBF, or an LP or a QP as MPS or LP")
    .argument("<out>", "the new .cbf, .mps or .lp file, gzipped if it ends in .gz")
    .action((file: string, out: string, flags: Flags) => finish(convertCommand(file, out, flags, hooks)));
  verb("sweep", "solve for each value of a param or a setting, warm-started")
    .argument("<name>", "the param or numeric setting to vary")
    .option("--values <list>", "the values, separated by commas")
    .option("--from <number>", "the first value of a range")
    .option("--to <number>", "the last value of the range")
    .option("--steps <count>", `how many values the range has (default: ${DEFAULT_STEPS})`)
    .option("--log", "space the range in even ratios")
    .option("--average <param=1:5>", "solve at each of these values of a second param, and average the outputs")
    .option("--least <output>", "mark the value at which this output, or its mean, is least")
    .option("--verbose", "also show each value's iterations and time")
    .option("--out <path>", "a folder, or a .csv or .json file, for the table of runs")
    .action((file: string, name: string, flags: Flags) => finish(sweepCommand(file, name, flags, hooks)));
}

function usageMessage({ code, message }: CommanderError): string {
  if (code === "commander.help") return "Name a command: solve, analyze, check, sweep, relax or convert.";
  const [fault, ...hints] = message.replace(/^error: /, "").split("\n");
  return [fault[0].toUpperCase() + fault.slice(1).replace(/\.?$/, "."), ...hints].join(" ");
}

function settingsHelp(): string {
  const rows = SETTING_KEYS.map((key) => {
    const { words, numbers, default: standard } = SETTINGS[key];
    return [`${key}=${standard}`, [...words, ...(numbers ? ["a number"] : [])].join(", ")];
  });
  const exitCodes = "Exit code: 0 solved, analysed, valid or relaxed; 1 ran and did not solve; 2 bad input or usage.";
  return ["", "Settings, with their defaults:", ...table(rows), "", exitCodes].join("\n");
}
