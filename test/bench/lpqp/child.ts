// Solves one file in a process of its own, and writes the answer to descriptor 3.
import { writeFileSync } from "node:fs";
import { runSolve } from "../../../solver/run/solve";
import type { Answer } from "./judge";

function answerOf(solver: string, file: string, settings): Answer {
  const { status, variables, seconds, iterations, conflict } = runSolve({
    file,
    settings: { ...settings, ...(solver === "admm-alone" && { finish: false }) },
  });
  const x = variables.flatMap(({ values }) => [...values]);
  return { status, x, seconds: seconds.setup + seconds.solve, iterations, conflict: conflict?.length };
}

const [solver, file, settings] = process.argv.slice(2);
writeFileSync(3, JSON.stringify(answerOf(solver, file, JSON.parse(settings))));
