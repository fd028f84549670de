import type { Diagnostic } from "../model/diagnostic";
import type { Problem } from "../model/problem";

export function dataOverflow({ file, objective }: Problem): Diagnostic {
  const message = "The squares of the model's data are too large for double precision. Rescale the data.";
  return { severity: "error", code: "overflow", message, file, ...objective.range };
}
