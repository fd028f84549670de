import type { Diagnostic, Fix, SourceRange } from "../../model/diagnostic";
import { formatNumber } from "../../model/naming";
import type { Problem } from "../../model/problem";
import type { Settings } from "../../model/settings";
import { rowCount } from "./column-rank";
import type { BlockIteration } from "./block-iteration";
import type { LiveBlock } from "./live-block";
import { underweightedBlocks } from "./two-block";
import type { Trial } from "./working-alpha";

/** The members of a family share one warning, and past this many warnings the rest would say nothing new. */
const MOST_WARNINGS = 10;

const USE_PROXIMAL = setting("method", "proximal");

export function setting(key: keyof Settings, value: string | number): Fix {
  return { kind: "setting", title: `Set ${key} = ${value}`, key, value };
}

export function placeOf(problem: Problem, key: keyof Settings): SourceRange & { file: string } {
  return { file: problem.file, ...(problem.optionRanges[key] ?? problem.objective.range) };
}

function warnOnBlocks(
  { form }: BlockIteration,
  blocks: LiveBlock[],
  code: string,
  describe: (live: LiveBlock) => string,
): Diagnostic[] {
  const firstOnLine = new Map(blocks.toReversed().map((live) => [live.block.range.line, live]));
  return [...firstOnLine.values()]
    .reverse()
    .slice(0, MOST_WARNINGS)
    .map((live) => ({
      severity: "warning",
      code,
      message: describe(live),
      file: form.model.problem.file,
      ...live.block.range,
      fixes: [USE_PROXIMAL],
    }));
}

export function rankWarnings(
  iteration: BlockIteration,
  lacksRank: (live: LiveBlock, index: number) => boolean,
): Diagnostic[] {
  if (iteration.scheme.method === "proximal" || iteration.y.length === 0) return [];
  const deficient = iteration.blocks.filter(lacksRank);
  return warnOnBlocks(
    iteration,
    deficient,
    "rank-deficient-block",
    (live) =>
      `${describeDeficiency(live)}, so its update may have more than one minimiser and Assumption A(f) fails. ` +
      "One minimiser is taken. method = proximal needs no full rank.",
  );
}

export function describeDeficiency({ block, penalty }: LiveBlock): string {
  const rows = rowCount(block);
  if (rows === 0) return `${block.name} is in no constraint`;
  if (rows < block.size)
    return `${block.name} has ${block.size} entries but is in only ${rows} row${rows > 1 ? "s" : ""}`;
  const unused = penalty.diagonal.indexOf(0);
  if (unused >= 0) return `${block.size > 1 ? `Entry ${unused + 1} of ` : ""}${block.name} is in no constraint`;
  return `The columns of ${block.name} in the constraints are linearly dependent`;
}

export function inexactWarnings(iteration: BlockIteration): Diagnostic[] {
  return warnOnBlocks(
    iteration,
    [...iteration.inexact],
    "inexact-block-update",
    ({ block }) =>
      `The inner solve for ${block.name} sometimes stopped short of full accuracy, so those iterates were not exactly ` +
      "the paper's. Its subproblem is badly conditioned or has no minimum. method = proximal needs no inner solve.",
  );
}

export function betaWarnings(iteration: BlockIteration, rho: number): Diagnostic[] {
  const { scheme, form } = iteration;
  const blocks = underweightedBlocks(iteration, rho);
  if (blocks.length === 0 || scheme.beta === "auto") return [];
  const worst = blocks.reduce((a, b) => (b.lipschitz(rho) > a.lipschitz(rho) ? b : a));
  const message =
    `beta = ${formatNumber(scheme.beta)} is not above ν = ${formatNumber(worst.lipschitz(rho), 4)}, the Lipschitz ` +
    `constant of the gradient in ${worst.block.name}, so a sweep may raise the augmented Lagrangian. ` +
    "Raise beta above ν, or set beta = auto.";
  const place = placeOf(form.model.problem, "beta");
  return [{ severity: "warning", code: "beta-too-small", message, ...place, fixes: [setting("beta", "auto")] }];
}

export interface Divergence {
  rho: number;
  alpha: number;
  /** The setting that is to blame, if any. */
  cause: "alpha" | "beta" | undefined;
  cure: Trial | undefined;
}

export function divergenceError(problem: Problem, { rho, alpha, cause, cure }: Divergence): Diagnostic {
  const what = `The iterates grow without bound at alpha = ${formatNumber(alpha)} and rho = ${formatNumber(rho)}.`;
  const error = (key: keyof Settings, advice: string, fixes: Fix[]): Diagnostic => ({
    severity: "error",
    code: "diverged",
    message: `${what} ${advice}`,
    ...placeOf(problem, key),
    fixes,
  });
  if (cure) {
    const advice = `The dual stepsize is too large: alpha = ${cure.alpha} solved this model in ${cure.iterations} iterations.`;
    return error("alpha", advice, [setting("alpha", cure.alpha), setting("alpha", "auto")]);
  }
  if (cause === "beta") return error("beta", "beta is too small. Set beta = auto.", [setting("beta", "auto")]);
  if (cause === "alpha") {
    const advice = "No smaller value was seen to solve the model within the limits. alpha = auto shrinks it as needed.";
    return error("alpha", advice, [setting("alpha", "auto")]);
  }
  const advice = "A smaller alpha did not help. Check the scale of the data, or set method = auto.";
  return error("method", advice, [setting("method", "auto")]);
}

export function circlingWarning(problem: Problem, alpha: number): Diagnostic {
  const message =
    `At alpha = ${formatNumber(alpha)} the iterates were circling without closing in, which a dual stepsize that ` +
    "is too large can cause. Try a smaller alpha, or alpha = auto.";
  const fixes = [setting("alpha", "auto")];
  return { severity: "warning", code: "alpha-circling", message, ...placeOf(problem, "alpha"), fixes };
}
