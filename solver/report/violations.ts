import { extremeEigenvalues } from "../cones/semidefinite";
import type { Cone } from "../model/cone";
import type { DomainFault } from "../verify/expressions";
import type { Rows } from "../verify/rows";
import { boundViolation, coneViolation } from "../verify/sets";
import { createPartsOperator } from "../linalg/affine-operator";
import { withArena } from "../linalg/heap";
import type { Diagnostic, SourceRange } from "../model/diagnostic";
import { sizeOf, type Constraint, type Problem, type Variable } from "../model/problem";
import { entryName, formatNumber } from "../model/naming";

interface Violation {
  range: SourceRange;
  message: string;
}

/** One error for each constraint, set of a variable or domain of a function that x breaks. `rows` must have been evaluated at x. */
export function violationDiagnostics(
  problem: Problem,
  rows: Rows,
  x: Float64Array,
  faults: DomainFault[],
  tolerance: number,
): Diagnostic[] {
  const violations = [
    ...problem.constraints.flatMap((constraint) => {
      const failing: number[] = [];
      for (let i = 0; i < sizeOf(constraint.shape); i++) {
        if (rows.violation(constraint.offset + i) > tolerance) failing.push(i);
      }
      if (failing.length === 0) return [];
      if (constraint.cone) return describeCone(constraint, constraint.cone, failing[0], rows);
      const right = rightSide(problem, constraint, x);
      return byNamedConstraint(constraint, failing).map((entries) => describeRows(constraint, entries, rows, right));
    }),
    ...problem.variables.flatMap((variable) => describeSet(variable, x, tolerance)),
    ...faults.filter(({ amount }) => amount > tolerance).map(describeFault),
  ];
  const { file } = problem;
  return violations.map(({ range, message }) => ({
    severity: "error",
    code: "constraint-violated",
    message,
    file,
    ...range,
  }));
}

/** Splits failing entries by the constraint that the user wrote, of which one `Constraint` may hold many. */
function byNamedConstraint({ members }: Constraint, failing: number[]): number[][] {
  if (!members) return [failing];
  const groups = new Map<object, number[]>();
  for (const entry of failing) {
    const key = members[entry].whole ?? members[entry];
    const group = groups.get(key) ?? [];
    groups.set(key, group);
    group.push(entry);
  }
  return [...groups.values()];
}

function describeRows(constraint: Constraint, failing: number[], rows: Rows, rightValues?: Float64Array): Violation {
  const { offset } = constraint;
  const missedBy = (entry: number): number =>
    Math.max(
      constraint.lower[entry] - rows.activity[offset + entry],
      rows.activity[offset + entry] - constraint.upper[entry],
    );
  const worst = failing.reduce((a, b) => (missedBy(b) > missedBy(a) ? b : a));
  const activity = rows.activity[offset + worst];
  const [lower, upper] = [constraint.lower[worst], constraint.upper[worst]];
  const bound = activity < lower ? lower : upper;
  const right = rightValues?.[rightValues.length === 1 ? 0 : worst] ?? bound;
  const left = Number.isFinite(bound) ? activity + (right - bound) : activity;
  const relation = lower === upper ? "equal" : activity < lower ? "be at least" : "be at most";
  const amount = formatNumber(missedBy(worst));
  const sides = `the left side is ${formatNumber(left, 9)} and should ${relation} ${formatNumber(right, 9)}`;

  const member = constraint.members?.[worst];
  const { name, shape } = member ? (member.whole ?? { name: member.name, shape: [] as const }) : constraint;
  const where =
    sizeOf(shape) === 1
      ? ""
      : ` in ${failing.length} of ${sizeOf(shape)} entries. The worst is ${entryName(constraint, worst)},`;
  return {
    range: (member ?? constraint).range,
    message: `Constraint ${name} is violated${where} by ${amount}: ${sides}.`,
  };
}

function describeCone({ name, range, offset, lower }: Constraint, cone: Cone, first: number, rows: Rows): Violation {
  if (cone.kind !== "semidefinite") {
    const share = formatNumber(rows.violation(offset + first), 2);
    return {
      range,
      message: `Constraint ${name} is violated: it lies outside its ${cone.kind} cone by ${share} of its size.`,
    };
  }
  const difference = lower.map((bound, entry) => rows.activity[offset + entry] - bound);
  const least = formatNumber(extremeEigenvalues(cone.order, difference.subarray(first)).least);
  const message = `Constraint ${name} is violated: the difference of its sides should be positive semidefinite, but its least eigenvalue is ${least}.`;
  return { range, message };
}

function describeFault({ name, range, domain, least }: DomainFault): Violation {
  const isMatrix = domain === "definite" || domain === "semidefinite";
  const need = isMatrix ? `positive ${domain}, but its least eigenvalue is` : `${domain}, but it goes as low as`;
  return {
    range,
    message: `The point is outside the domain of ${name}: the argument should be ${need} ${formatNumber(least)}.`,
  };
}

function rightSide({ variables }: Problem, { right }: Constraint, x: Float64Array): Float64Array | undefined {
  if (!right) return undefined;
  return withArena((arena) => {
    const values = arena.copy(right.constant);
    createPartsOperator(right.parts, values.length, variables, arena).addTo(1, x, values);
    return new Float64Array(values);
  });
}

function describeSet(variable: Variable, x: Float64Array, tolerance: number): Violation[] {
  const violations: Violation[] = [];
  const { amount, entry } = boundViolation(variable, x);
  if (amount > tolerance) {
    const value = formatNumber(x[variable.offset + entry], 9);
    const bounds = `[${formatNumber(variable.lower[entry])}, ${formatNumber(variable.upper[entry])}]`;
    const message = `${entryName(variable, entry)} is ${value}, outside its bounds ${bounds}.`;
    violations.push({ range: variable.members?.[entry].range ?? variable.range, message });
  }
  const cone = coneViolation(variable, x);
  if (cone.amount > tolerance) {
    const message = `${variable.name} is not positive semidefinite: its least eigenvalue is ${formatNumber(cone.least)}.`;
    violations.push({ range: variable.range, message });
  }
  return violations;
}
