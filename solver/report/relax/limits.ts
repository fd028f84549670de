import { createPartsOperator } from "../../linalg/affine-operator";
import { withArena } from "../../linalg/heap";
import type { Limit, LimitRun } from "../../model/limit";
import { type Constraint, flatSize, type Problem, sizeOf, type Variable } from "../../model/problem";
import { scatter } from "../../verify/certificates/null-space";

export type Item = Variable | Constraint;

export function itemsOf(problem: Problem, of: LimitRun["of"]): Item[] {
  return of === "rows" ? problem.constraints : problem.variables;
}

/** The variable or constraint that holds a run, which never spans two. */
export function itemAt(problem: Problem, { of, first }: Pick<LimitRun, "of" | "first">): Item {
  const items = itemsOf(problem, of);
  let [low, high] = [0, items.length - 1];
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (items[middle].offset <= first) low = middle;
    else high = middle - 1;
  }
  return items[low];
}

/** Whether a limit only says that a variable has a sign. A negative amount is seldom a way out. */
export function isSign({ value, runs }: Limit): boolean {
  return value === 0 && runs.every(({ of }) => of === "bounds");
}

/** Users would rather change a param than a number in place, and a whole side than a part of one. */
export function preferenceOf({ name, isSummand, literal }: Limit): number {
  return name ? 0 : !literal ? 3 : isSummand ? 2 : 1;
}

/** Makes a limit of each finite end of each entry, as if every one could be changed by itself. A cone has none. */
export class EntryLimits {
  private readonly constantLeft = new Map<Constraint, boolean>();

  constructor(private readonly problem: Problem) {}

  all(): Limit[] {
    return (["rows", "bounds"] as const).flatMap((of) =>
      itemsOf(this.problem, of).flatMap((item) => this.within({ of, first: item.offset, count: sizeOf(item.shape) })),
    );
  }

  within({ of, first, count }: Pick<LimitRun, "of" | "first" | "count">): Limit[] {
    const item = itemAt(this.problem, { of, first });
    const limits: Limit[] = [];
    if (of === "rows" && item.cone) return limits;
    for (let index = first; index < first + count; index++) {
      const entry = index - item.offset;
      const isEquation = of === "rows" && item.lower[entry] === item.upper[entry];
      for (const end of isEquation ? (["both"] as const) : (["lower", "upper"] as const)) {
        const bound = item[end === "upper" ? end : "lower"][entry];
        if (!Number.isFinite(bound)) continue;
        const { value, slope } = "parts" in item ? this.asWritten(item, entry, bound) : { value: bound, slope: 1 };
        limits.push({ value, runs: [{ of, first: index, count: 1, end, slope }] });
      }
    }
    return limits;
  }

  /** A row's bound is its right side's constant minus its left's. This finds the side that is all constant. */
  private asWritten(constraint: Constraint, entry: number, bound: number): { value?: number; slope: number } {
    const { right, lower, upper, members } = constraint;
    // A range, or a pack of unlike rows, does not remember what was moved across.
    const isRange = lower[entry] !== upper[entry] && Number.isFinite(upper[entry] - lower[entry]);
    if (!right) return { value: isRange || members ? undefined : bound, slope: 1 };
    if (right.parts.length === 0) return { value: right.constant[entry], slope: 1 };
    const value = right.constant[entry] - bound;
    return this.hasConstantLeft(constraint) ? { value, slope: -1 } : { slope: 1 };
  }

  /** The left side's variable parts are the row's plus the right side's, and vanish at a random point only if zero. */
  private hasConstantLeft(constraint: Constraint): boolean {
    const { variables } = this.problem;
    const { parts, right, shape } = constraint;
    const isConstant =
      this.constantLeft.get(constraint) ??
      withArena((arena) => {
        const point = arena.vector(flatSize(variables));
        point.forEach((_, j) => (point[j] = 1 + scatter(j)));
        const [left, size] = [arena.vector(sizeOf(shape)), arena.vector(sizeOf(shape))];
        for (const side of [parts, right?.parts ?? []]) {
          createPartsOperator(side, left.length, variables, arena).addWithAbsTo(1, point, left, size);
        }
        return left.every((value, i) => Math.abs(value) <= 1e-12 * size[i]);
      });
    this.constantLeft.set(constraint, isConstant);
    return isConstant;
  }
}
