import { dot } from "../../linalg/vector";
import type { Candidate, Composite, SplitCandidate } from "../../reduce/composite";
import { reduceBy } from "../../reduce/reduction";
import { substitutionKeeping } from "../../reduce/substitution/substitution";
import type { Overlap } from "../../verify/overlap";
import { tryWorkingSets } from "../auto";
import type { Outcome } from "../method";
import { ReducedRun } from "../reduced-run";
import type { Unfinished } from "../working-set/working-set-method";
import type { Iterate, RunAcross } from "./conference";
import { spreadLasso } from "./spread-lasso";
import { SpreadRun } from "./spread-run";

/** Where a working set's iterations record their points, it saves them too. */
class SavedRun extends ReducedRun {
  declare readonly run: RunAcross;

  override recordDetails(point: () => SplitCandidate): void {
    this.run.monitor.saveIfDue(() => this.invert({ ...point(), firstBlock: undefined }));
  }
}

/** `method = auto` on one rank's part: working sets where one process would try them, and else the general splitting. */
export function solveSpread(model: Composite, overlap: Overlap, run: RunAcross, start?: Iterate): Outcome {
  const first = computeAlike(overlap, run) ? onWorkingSets(model, overlap, run, start) : {};
  if (!first.status) return new SpreadRun(model, overlap, run).solve(first.start ?? start);
  if (first.status !== "diverged") run.monitor.saver?.save(first.point, undefined, first.status === "solved");
  const { count } = overlap.ranks;
  return { ...first, splitting: `${first.splitting} The rows are on ${count} ${count === 1 ? "rank" : "ranks"}.` };
}

function onWorkingSets(model: Composite, overlap: Overlap, run: RunAcross, start?: Candidate): Outcome | Unfinished {
  const reduction = reduceBy([substitutionKeeping(overlap.isShared)], model, run.arena);
  const reduced = new SavedRun(model, reduction, { ...run, warmStart: start });
  return tryWorkingSets(reduced, undefined, (part) => spreadLasso(part, overlap));
}

/** Every rank repeats a working set's steps, so all must round alike. With a fused multiply-add this product is not zero. */
function computeAlike({ ranks }: Overlap, { arena }: RunAcross): boolean {
  const [left, right] = [-(1 + 2 ** -29), 1].map((first) =>
    arena
      .vector(64)
      .fill(1 + 2 ** -30)
      .fill(first, 0, 32),
  );
  return new Set(ranks.exchange(`${process.versions.v8} ${process.arch} ${dot(left, right)}`)).size === 1;
}
