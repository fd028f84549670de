import { traitsOf } from "../../atoms/terms";
import { isSameCone } from "../../model/cone";
import { entryCount } from "../../model/matrix";
import { type Constraint, type Problem, sizeOf, type Term } from "../../model/problem";
import { shareVariablesAndTerms } from "../change";
import type { PrimalDual } from "../composite";
import type { Rewrite } from "../reduction";
import { Layout, type Rows } from "./layout";
import { concatenate, findRuns, MANY, nameOfRun, SMALL, splitRun } from "./runs";
import { likenessOf, stackTerms } from "./stack-terms";

/** A map with more entries than this is worth a kernel call of its own. */
const LIGHT_MAP = 4096;
/** A part of a joined variable costs that variable's size, however few entries it has. So only this many may remain. */
const MAXIMUM_PARTS = 100;

interface Plan {
  layout: Layout;
  /** Each list becomes one term, or one constraint. */
  terms: Term[][];
  constraints: Constraint[][];
}

/**
 * An equivalent problem with the same flat variables and flat rows, in which many small variables, terms or
 * constraints are one large one. Names and ranges are those of whole runs, so report on the original problem.
 */
export const stacking: Rewrite<Problem, PrimalDual> = {
  accepts: ({ variables, objective, constraints }) =>
    Math.max(variables.length, objective.terms.length, constraints.length) >= MANY,
  apply(first) {
    let [latest, reduced] = [first, stack(first)];
    return {
      get reduced() {
        return reduced;
      },
      forward: (point) => point,
      invert: (point) => point,
      update(problem) {
        const isKept = reduced !== latest && shareVariablesAndTerms(latest, problem);
        [latest, reduced] = [problem, isKept ? withVectorsOf(problem, reduced) : stack(problem)];
      },
    };
  },
};

/** Both problems have the same flat rows, so a stacked constraint's bounds are a stretch of all the others'. */
function withVectorsOf(problem: Problem, stacked: Problem): Problem {
  const lower = concatenate(problem.constraints.map((constraint) => constraint.lower));
  const upper = concatenate(problem.constraints.map((constraint) => constraint.upper));
  const constraints = stacked.constraints.map((constraint) => {
    const [first, end] = [constraint.offset, constraint.offset + constraint.lower.length];
    return { ...constraint, lower: lower.subarray(first, end), upper: upper.subarray(first, end) };
  });
  const objective = { ...problem.objective, terms: stacked.objective.terms };
  return { ...problem, variables: stacked.variables, objective, constraints };
}

function stack(problem: Problem): Problem {
  const { variables, objective, constraints } = problem;
  const plan = planFor(problem);
  const { layout } = plan;
  const before = variables.length + objective.terms.length + constraints.length;
  if (layout.variables.length + plan.terms.length + plan.constraints.length === before) return problem;
  return {
    ...problem,
    variables: layout.variables,
    objective: { ...objective, terms: plan.terms.map((terms) => stackTerms(terms, layout)) },
    constraints: plan.constraints.map((members) => stackConstraints(members, layout)),
  };
}

function planFor(problem: Problem): Plan {
  const { variables, objective, constraints } = problem;
  const apart = variablesKeptApart(problem);
  let runs = findRuns(variables, (index) => !apart.has(index) && sizeOf(variables[index].shape) <= SMALL);
  for (;;) {
    const layout = new Layout(variables, runs);
    const plan = {
      layout,
      terms: sortTerms(objective.terms, layout),
      constraints: sortConstraints(constraints, layout),
    };
    const crowded = crowdedRuns(plan);
    if (crowded.size === 0) return plan;
    runs = runs.flatMap((run, home) => (crowded.has(home) ? splitRun(run) : run));
  }
}

/** Those that would lose their own prox in a longer vector, and blocks with a large matrix of their own. */
function variablesKeptApart({ variables, objective, constraints }: Problem): Set<number> {
  const apart = new Set<number>();
  variables.forEach((variable, index) => variable.symmetric && apart.add(index));
  for (const term of objective.terms) {
    const [{ spectrum, isSymmetricNorm }, { parts }] = [traitsOf(term), term.argument];
    if ((spectrum || isSymmetricNorm) && parts.length === 1) apart.add(parts[0].variable);
  }
  for (const { parts } of [...objective.terms.map((term) => term.argument), ...constraints]) {
    if (parts.length >= MANY) continue;
    for (const { variable, map } of parts) if (map.kind === "dense" && entryCount(map) > LIGHT_MAP) apart.add(variable);
  }
  return apart;
}

function isSmall(rows: Rows, layout: Layout): boolean {
  if (sizeOf(rows.shape) <= SMALL) return true;
  return (
    rows.parts.length < MANY &&
    layout.touchesJoined(rows) &&
    rows.parts.every(({ map }) => entryCount(map) <= LIGHT_MAP)
  );
}

function sortTerms(terms: Term[], layout: Layout): Term[][] {
  const alike = new Map<string | Term, Term[]>();
  for (const term of terms) {
    const key = (isSmall(term.argument, layout) && likenessOf(term, layout)) || term;
    const others = alike.get(key);
    if (others) others.push(term);
    else alike.set(key, [term]);
  }
  return [...alike.values()].flatMap((like) =>
    like.length >= MANY || layout.touchesJoined(like[0].argument) ? [like] : like.map((term) => [term]),
  );
}

/** Stacking constraints that each have variables of their own would leave as many parts, and hide their identities. */
function sortConstraints(constraints: Constraint[], layout: Layout): Constraint[][] {
  return findRuns(constraints, (index) => isSmall(constraints[index], layout))
    .flatMap(({ start, end }) => splitByCone(constraints.slice(start, end)))
    .flatMap((members) => {
      const homes = layout.homesOf(members).length;
      return 2 * homes <= members.length && homes <= MAXIMUM_PARTS ? [members] : members.map((member) => [member]);
    });
}

function splitByCone(constraints: Constraint[]): Constraint[][] {
  const runs: Constraint[][] = [];
  constraints.forEach((constraint, k) => {
    if (k > 0 && isSameCone(constraint.cone, constraints[k - 1].cone)) runs[runs.length - 1].push(constraint);
    else runs.push([constraint]);
  });
  return runs;
}

function crowdedRuns({ layout, terms, constraints }: Plan): Set<number> {
  const parts = new Int32Array(layout.variables.length);
  const crowded = new Set<number>();
  for (const rows of [...terms.map((like) => like.map((term) => term.argument)), ...constraints]) {
    for (const home of layout.homesOf(rows)) {
      if (++parts[home] > MAXIMUM_PARTS && layout.isJoined(home)) crowded.add(home);
    }
  }
  return crowded;
}

function stackConstraints(members: Constraint[], layout: Layout): Constraint {
  const [{ name, shape, offset, lower, upper, cone, range, members: rows }] = members;
  const parts = layout.stackParts(members);
  if (members.length === 1) return { name, shape, offset, parts, lower, upper, cone, range, members: rows };
  const lowers = concatenate(members.map((member) => member.lower));
  const uppers = concatenate(members.map((member) => member.upper));
  return { name: nameOfRun(members), shape: [lowers.length], offset, parts, lower: lowers, upper: uppers, cone, range };
}
