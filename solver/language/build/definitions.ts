import { atomOf } from "../../atoms/atoms";
import { LIMITS } from "../../model/limits";
import { type AtomCall, flatSize, type Shape, sizeOf, type Variable } from "../../model/problem";
import { type Budget, limitFault } from "../budget";
import { holdsOnlyVariables } from "../convexity/curvature";
import type { Evaluator } from "../evaluate/evaluator";
import { assemble, emptyColumns, MANY_EMPTY_COLUMNS } from "../values/assemble";
import { computedUnder } from "../values/sources";
import { type Linear, linear, type Part, type Source, type TermSource, type VariableSource } from "../values/value";
import { formatCount } from "../wording";

/** Each function's result that nests deeper than any other in its arguments comes one level after them. */
function levelsOf(sources: readonly TermSource[]): Map<Source, number> {
  const levels = new Map<Source, number>();
  for (const source of sources) {
    const parts = source.arguments.flatMap((argument) => argument.parts);
    levels.set(source, 1 + parts.reduce((most, part) => Math.max(most, levels.get(part.source) ?? 0), 0));
  }
  return levels;
}

/** Inner before outer. The steps of a family or sum over slices of a long variable become one, if apart they waste much. */
function findStacks(sources: readonly TermSource[]): TermSource[][] {
  const wasteOf = (source: TermSource): number =>
    source.arguments.reduce((total, argument) => total + emptyColumns(argument), 0);
  if (sources.reduce((total, source) => total + wasteOf(source), 0) <= MANY_EMPTY_COLUMNS)
    return sources.map((source) => [source]);
  const levels = levelsOf(sources);
  const stacks = new Map<string | TermSource, TermSource[]>();
  for (const source of sources.toSorted((a, b) => (levels.get(a) ?? 0) - (levels.get(b) ?? 0))) {
    const { function: call, span } = source;
    const { takes } = atomOf(call);
    const canStack = takes === "entries" || (takes === "vector" && source.arguments.length === 1);
    const holdsSlices = wasteOf(source) > 0 || !source.arguments.every(holdsOnlyVariables);
    const key =
      canStack && holdsSlices ? `${span.start} ${span.end} ${call.atom} ${call.number} ${levels.get(source)}` : source;
    if (!stacks.get(key)?.push(source)) stacks.set(key, [source]);
  }
  return [...stacks.values()];
}

function stackedCall(stack: readonly TermSource[], budget: Budget): AtomCall {
  const [{ function: call }] = stack;
  if (stack.length === 1 || atomOf(call).takes === "entries") return call;
  const groupOf = budget.indices(stack.reduce((total, source) => total + sizeOf(source.arguments[0].shape), 0));
  let [row, count] = [0, 0];
  for (const {
    function: { groups },
    arguments: [{ shape }],
  } of stack) {
    for (let i = 0; i < sizeOf(shape); i++) groupOf[row++] = count + (groups?.groupOf[i] ?? 0);
    count += groups?.count ?? 1;
  }
  return { ...call, groups: { groupOf, count } };
}

/** Gives the problem a defined variable for each function's result that is not a term of the objective. */
export class Definitions {
  private readonly places = new Map<Source, { source: VariableSource; start: number }>();

  /** Appends to `variables` those that the values need. */
  constructor(
    values: readonly Linear[],
    private readonly variables: Variable[],
    private readonly evaluator: Evaluator,
  ) {
    const sources = computedUnder(values.filter((value) => !holdsOnlyVariables(value))).filter(
      (source) => source.kind === "term",
    );
    for (const stack of findStacks(sources)) evaluator.located(stack[0].span, () => this.define(stack));
  }

  /** The same value, as an affine expression of declared and defined variables. */
  substitute(value: Linear): Linear {
    return holdsOnlyVariables(value)
      ? value
      : linear(
          value.shape,
          value.parts.map((part) => this.substitutePart(part)),
          value.constant,
        );
  }

  private substitutePart(part: Part): Part {
    const place = this.places.get(part.source);
    if (!place) return part;
    const { source, start } = place;
    if (sizeOf(source.shape) === sizeOf(part.source.shape)) return { ...part, source };
    const columns = this.evaluator.budget.indices(part.map.cols).map((_, k) => start + (part.columns?.[k] ?? k));
    return { ...part, source, columns };
  }

  private define(stack: readonly TermSource[]): void {
    const { variables, evaluator } = this;
    const { budget, document } = evaluator;
    const [first] = stack;
    const size = stack.reduce((total, { shape }) => total + sizeOf(shape), 0);
    const [shape, offset]: [Shape, number] = [stack.length === 1 ? first.shape : [size], flatSize(variables)];
    if (offset + size > LIMITS.dimension) {
      throw limitFault(
        `The variables and the functions of them would have ${formatCount(offset + size)} entries in all`,
        LIMITS.dimension,
      );
    }
    const definition = {
      function: stackedCall(stack, budget),
      arguments: first.arguments.map((_, at) =>
        assemble(
          stack.map((source) => this.substitute(source.arguments[at])),
          budget,
        ),
      ),
    };
    const [lower, upper] = [budget.filled(size, -Infinity), budget.filled(size, Infinity)];
    const range = document.lines.rangeOf(first.span);
    const variable: Variable = {
      name: evaluator.textOf(first.span),
      shape,
      offset,
      lower,
      upper,
      symmetric: false,
      definition,
      range,
    };
    const source: VariableSource = {
      kind: "variable",
      index: variables.push(variable) - 1,
      shape,
      variable,
      signs: first.signs,
    };
    let start = 0;
    for (const member of stack) {
      this.places.set(member, { source, start });
      start += sizeOf(member.shape);
    }
  }
}
