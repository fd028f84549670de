import type { Arena } from "../../linalg/heap";
import { distance } from "../../linalg/vector";
import { declaredVariables, flatSize, sizeOf, type Problem } from "../../model/problem";
import { type RewrittenProblem, writtenProblem } from "../../reduce/epigraphs/epigraphs";
import { Expressions } from "../../verify/expressions";
import type { Monitor } from "./monitor";
import type { ThinnedCurve } from "./thinned-curve";
import { Rows } from "../../verify/rows";

interface CurveGroup {
  curves: ThinnedCurve[];
  curveOf: number[];
  totals: Float64Array;
}

/** Records each variable's step and each constraint's worst relative violation, from x alone. */
export class DetailCurves {
  /** As the user wrote it. */
  private readonly problem: Problem;
  private readonly rows: Rows;
  private readonly expressions: Expressions | undefined;
  private readonly current: Float64Array;
  private readonly previous: Float64Array;
  private readonly views: { current: Float64Array; previous: Float64Array }[];
  private readonly steps: CurveGroup;
  private readonly violations: CurveGroup;

  constructor(
    given: RewrittenProblem,
    private readonly monitor: Monitor,
    arena: Arena,
  ) {
    const solved: RewrittenProblem = monitor.unframed?.problem ?? given;
    const problem = (this.problem = writtenProblem(solved));
    const [variables, { constraints }] = [declaredVariables(problem), problem];
    if (solved.origin) this.expressions = new Expressions(problem, 0, arena);
    this.rows = new Rows(problem, arena);
    [this.current, this.previous] = [arena.vector(flatSize(variables)), arena.vector(flatSize(variables))];
    this.views = variables.map(({ offset, shape, start }) => {
      if (start) this.previous.set(start, offset);
      const end = offset + sizeOf(shape);
      return { current: this.current.subarray(offset, end), previous: this.previous.subarray(offset, end) };
    });
    const group = (kind: "step" | "violation", items: { name: string }[]): CurveGroup => {
      const { curves, curveOf } = monitor.curvesFor(
        kind,
        items.map(({ name }) => name),
      );
      return { curves, curveOf, totals: new Float64Array(curves.length) };
    };
    this.steps = group("step", variables);
    this.violations = group("violation", constraints);
  }

  /** Call after `monitor.step`. */
  record(x: Float64Array): void {
    const { steps, violations, rows, views } = this;
    const { iterations } = this.monitor;
    this.current.set((this.monitor.unframed?.pointOf(x) ?? x).subarray(0, this.current.length));
    steps.totals.fill(0);
    for (let k = 0; k < views.length; k++)
      steps.totals[steps.curveOf[k]] += distance(views[k].current, views[k].previous) ** 2;
    for (let k = 0; k < steps.curves.length; k++) steps.curves[k].add(iterations, Math.sqrt(steps.totals[k]));
    this.previous.set(this.current);

    this.expressions?.moveTo(this.current);
    rows.evaluate(this.expressions?.x ?? this.current);
    violations.totals.fill(0);
    const { constraints } = this.problem;
    for (let k = 0; k < constraints.length; k++) {
      const { offset, lower } = constraints[k];
      const curve = violations.curveOf[k];
      for (let i = 0; i < lower.length; i++)
        violations.totals[curve] = Math.max(violations.totals[curve], rows.violation(offset + i));
    }
    for (let k = 0; k < violations.curves.length; k++) violations.curves[k].add(iterations, violations.totals[k]);
  }
}
