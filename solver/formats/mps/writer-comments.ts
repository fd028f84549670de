import type { SourceRange } from "../../model/diagnostic";
import type { Findings } from "../program/findings";
import type { Program } from "../program/program";
import type { MpsLine } from "./mps-line";

/** The comments at the top show whether PuLP or glpsol wrote a file. Both depart from the usual readings. */
export class WriterComments {
  private pulpMaximum?: SourceRange;
  private glpsolProblem = false;
  private glpsolFormat?: SourceRange;

  read(line: MpsLine): void {
    const text = line.fields.slice(0, 5).join(" ");
    if (/^\*SENSE:Max/i.test(text)) this.pulpMaximum = line.range();
    if (text.startsWith("* Problem:")) this.glpsolProblem = true;
    if (this.glpsolProblem && /^\* Format: (?:Fixed|Free) MPS$/.test(text)) this.glpsolFormat = line.range();
  }

  /** Runs once the objective's constant is known. */
  checkConstant({ constant, objectiveRange }: Program, findings: Findings): void {
    if (!this.glpsolFormat || constant === 0) return;
    const message = `The objective's RHS is read as minus its constant, which gives ${constant}. glpsol, which wrote this file, means ${-constant}: change the sign in RHS to get its objective.`;
    findings.warn("constant-sign", message, objectiveRange);
  }

  /** For a file without an OBJSENSE. */
  settleSense(program: Program, findings: Findings): void {
    if (this.pulpMaximum) {
      program.sense = "maximize";
      const message =
        "This comment is how PuLP records a maximisation, so the objective is maximised. Other readers minimise it; add an OBJSENSE MAX line to settle it.";
      findings.warn("sense-in-comment", message, this.pulpMaximum);
    } else if (this.glpsolFormat) {
      const message =
        "glpsol does not write whether to minimise or maximise, so the objective is minimised. Add an OBJSENSE MIN or OBJSENSE MAX line to settle the sense.";
      findings.warn("sense-unknown", message, this.glpsolFormat);
    }
  }
}
