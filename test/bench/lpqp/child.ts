// Solves one file with one solver, and writes the answer to descriptor 3, where a peer's own printing cannot spoil it.
import { writeFileSync } from "node:fs";
import { runSolve } from "../../../solver/run/solve";
import type { Answer } from "./judge";
import { loadHighs, loadScs } from "./peers";
import { readPlainProgram } from "./plain-program";

async function answerOf(solver: string, file: string, settings): Promise<Answer> {
  if (solver === "scs-solver") return (await loadScs())(readPlainProgram(file), settings);
  if (solver === "highs") return (await loadHighs())(readPlainProgram(file), settings);
  const { status, variables, seconds, iterations, conflict } = runSolve({
    file,
    settings: { ...settings, ...(solver === "admm-alone" && { finish: false }) },
  });
  const x = variables.flatMap(({ values }) => [...values]);
  return { status, x, seconds: seconds.setup + seconds.solve, iterations, conflict: conflict?.length };
}

const [solver, file, settings] = process.argv.slice(2);
void answerOf(solver, file, JSON.parse(settings)).then((answer) => writeFileSync(3, JSON.stringify(answer)));
