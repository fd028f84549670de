import { isAll } from "../../linalg/subsets";
import type { Term } from "../../model/problem";
import type { Groups } from "./group-norm";
import { picksOf } from "./picks";

/** Gathers the Euclidean norms of one variable into one group norm, as long as their groups are disjoint. */
export class GroupCollector {
  /** Group 0 has weight 0 and holds the entries that no term has taken. */
  private readonly groupOf: Int32Array;
  private readonly weights = [0];

  constructor(size: number) {
    this.groupOf = new Int32Array(size);
  }

  /** Takes the term if it picks entries that are still free, once each, and scales those of one group alike. */
  add(term: Term): boolean {
    const picks = picksOf(term.argument);
    if (!picks || !isAll(picks.constant, 0)) return false;
    const { entry, scale } = picks;
    const { groups } = term.function;
    const scales = new Float64Array(groups?.count ?? 1);
    const first = this.weights.length;
    for (let row = 0; row < entry.length; row++) {
      if (scale[row] === 0) continue;
      const group = groups?.groupOf[row] ?? 0;
      scales[group] ||= Math.abs(scale[row]);
      if (this.groupOf[entry[row]] !== 0 || scales[group] !== Math.abs(scale[row])) {
        for (const taken of entry) if (this.groupOf[taken] >= first) this.groupOf[taken] = 0;
        return false;
      }
      this.groupOf[entry[row]] = first + group;
    }
    scales.forEach((each, group) => this.weights.push(term.weight * each * (term.weights?.[group] ?? 1)));
    return true;
  }

  groups(): Groups {
    return { groupOf: this.groupOf, weights: Float64Array.from(this.weights) };
  }
}
