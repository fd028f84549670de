import { LIMITS } from "../../model/limits";
import { limitFault } from "../budget";
import { Fault } from "../finding";
import type {
  ConstantStatement,
  ConstraintStatement,
  IndexedSum,
  LetStatement,
  VariableStatement,
} from "../syntax/tree";
import { textOf } from "../tables/table";
import { scalar } from "../values/value";
import { formatCount } from "../wording";
import { type Evaluator, labelWith } from "./evaluator";
import { indexValues } from "./numbers";

type Looping = IndexedSum | VariableStatement | ConstraintStatement | ConstantStatement | LetStatement;

/** How many times the loop at this level will still be run, at the least if every step is like this one. */
function repeatsOf(loop: Looping, level: number, { loops, document }: Evaluator): number {
  const own = loop.bindings.slice(0, level).flatMap(({ name }) => {
    const declaration = document.meanings.get(name);
    return (declaration && loops.indices.get(declaration)) ?? [];
  });
  const outer = loop.kind === "indexed-sum" ? loops.indicesOf(loop) : [];
  return [...own, ...outer].reduce((product, { stepsLeft }) => product * stepsLeft, 1);
}

/**
 * Calls `visit` with the label of each combination of the indices' values, or once if there are no indices. It stops
 * at the first fault, which is therefore reported once. A loop that cannot fit the limits is refused in its first steps.
 */
export function forEachStep(loop: Looping, evaluator: Evaluator, visit: (label: string) => void): void {
  // Counting the steps of several indices takes a run through all but the last, which is cheap beside the body.
  if (loop.bindings.length > 1) runLoop(loop, evaluator, undefined);
  runLoop(loop, evaluator, visit);
}

/** Without `visit`, it only counts. */
function runLoop(loop: Looping, evaluator: Evaluator, visit: ((label: string) => void) | undefined): void {
  const { budget, loops, document } = evaluator;
  let steps = 0;
  const run = (level: number, label: string): void => {
    if (level === loop.bindings.length) return visit?.(label);
    const { name, set } = loop.bindings[level];
    const index = document.meanings.get(name);
    if (!index) throw new Error("An index was not declared when names were resolved.");
    const values = evaluator.located(set, () => indexValues(set, evaluator));
    if (level === loop.bindings.length - 1) steps += values.length;
    if (Math.max(steps, values.length) > LIMITS.familySize) {
      const what = `This family or sum has at least ${formatCount(Math.max(steps, values.length))} steps`;
      throw limitFault(what, LIMITS.familySize, "Use a vector instead.", set);
    }
    evaluator.located(set, () => budget.foresee({ evaluations: values.length * repeatsOf(loop, level, evaluator) }));
    if (!visit && level === loop.bindings.length - 1) return;
    const pace = budget.watchPace(values.length);
    try {
      for (let step = 0; step < values.length; step++) {
        pace(step);
        const value = values[step];
        loops.step(index, value, values.length - step);
        if (evaluator.share?.takes(index, value) === false) continue;
        evaluator.values.set(index, typeof value === "string" ? textOf(value) : scalar(value));
        run(level + 1, labelWith(label, value));
      }
    } catch (error) {
      throw evaluator.abandon(error, loop);
    } finally {
      loops.finish(index);
    }
  };
  run(0, "");
}

/** Makes each member of a family, and gives them by label. A statement that is no family has one, with the empty label. */
export function forEachMember<Member>(
  statement: Looping,
  family: string,
  evaluator: Evaluator,
  create: (name: string, label: string) => Member,
): Map<string, Member> {
  const members = new Map<string, Member>();
  forEachStep(statement, evaluator, (label) => {
    const name = label ? `${family}{${label}}` : family;
    if (members.has(label))
      throw new Fault("duplicate-name", `The index repeats a value, so ${name} is declared twice.`);
    members.set(label, create(name, label));
  });
  return members;
}
