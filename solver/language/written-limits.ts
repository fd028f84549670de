import { INFINITE_BOUND } from "../model/limits";
import type { Limit, LimitRun } from "../model/limit";
import { entryName } from "../model/naming";
import { type Constraint, type Problem, sizeOf, type Variable } from "../model/problem";
import type { ModelDocument } from "./document";
import type { Declaration } from "./names";
import type { ConstraintStatement, Expression, Name, Statement, VariableStatement } from "./syntax/tree";

/** The entries of one variable or constraint that a statement declares. */
type Block = Pick<LimitRun, "of" | "first" | "count"> & { isLabelled: boolean };

/** What a rise in one side of a statement does to its entries. */
type Effect = Pick<LimitRun, "end" | "slope">;

/**
 * Finds each number, list of numbers and param that is added to a side of a constraint or to a bound. A param counts
 * only if nothing else in the constraints depends on it, so that a change of it has no effect but those listed.
 */
export function writtenLimits(document: ModelDocument, problem: Problem, overridden: ReadonlySet<string>): Limit[] {
  return new LimitFinder(document, problem, overridden).find();
}

class LimitFinder {
  private readonly blocksByLine = new Map<number, Block[]>();
  private readonly literals: Limit[] = [];
  private readonly named = new Map<Declaration, Limit[]>();
  private readonly understood = new Set<Name>();

  constructor(
    private readonly document: ModelDocument,
    private readonly problem: Problem,
    private readonly overridden: ReadonlySet<string>,
  ) {
    for (const variable of problem.variables) this.enrol("bounds", variable);
    for (const constraint of problem.constraints) this.enrol("rows", constraint);
  }

  find(): Limit[] {
    for (const statement of this.document.statements) {
      if (statement.kind === "constraint") this.readConstraint(statement);
      if (statement.kind === "var") this.readBounds(statement);
    }
    const isHarmless = this.harmlessUses();
    for (const [use, declaration] of this.document.meanings) {
      if (use !== declaration.name && !this.understood.has(use) && !isHarmless(use)) this.named.delete(declaration);
    }
    return [...[...this.named.values()].flat(), ...this.literals].filter(
      ({ value = 0, runs }) => runs.length > 0 && Math.abs(value) < INFINITE_BOUND,
    );
  }

  private enrol(of: Block["of"], item: Variable | Constraint): void {
    for (let entry = 0; entry < sizeOf(item.shape);) {
      const member = item.members?.[entry];
      const count = sizeOf(member ? (member.whole?.shape ?? []) : item.shape);
      const [{ line }, block] = [
        (member ?? item).range,
        { of, first: item.offset + entry, count, isLabelled: !!(member?.whole ?? item).labels },
      ];
      if (!this.blocksByLine.get(line)?.push(block)) this.blocksByLine.set(line, [block]);
      entry += count;
    }
  }

  private blocksOf(statement: Statement, of: Block["of"]): Block[] {
    return this.blocksByLine.get(this.document.lines.lineAt(statement.start))?.filter((block) => block.of === of) ?? [];
  }

  private readConstraint(statement: ConstraintStatement): void {
    const { sides, relation } = statement;
    const end = ({ "==": "both", "<=": "upper", ">=": "lower" } as Record<string, Effect["end"] | undefined>)[relation];
    if (!end) return;
    const blocks = this.blocksOf(statement, "rows");
    // The last side is a limit on the one before it. So is the first side of a range, from the other end.
    const effects: Effect[] = [
      { end: "both", slope: -1 },
      { end, slope: 1 },
    ];
    if (sides.length === 3) effects.unshift({ end: end === "upper" ? "lower" : "upper", slope: 1 });
    sides.forEach((side, k) => this.readSide(side, effects[k], blocks, false));
  }

  private readBounds(statement: VariableStatement): void {
    const isSymmetric = statement.attributes.some(({ kind }) => kind === "symmetric" || kind === "psd");
    for (const attribute of statement.attributes) {
      if (attribute.kind !== "lower" && attribute.kind !== "upper") continue;
      // Mirrored entries share the tighter of their bounds, so a list's numbers do not act one by one.
      if (isSymmetric && (this.numbersOf(attribute.value)?.length ?? 1) > 1) continue;
      this.readSide(attribute.value, { end: attribute.kind, slope: 1 }, this.blocksOf(statement, "bounds"), false);
    }
  }

  private readSide(node: Expression, { end, slope }: Effect, blocks: Block[], isSummand: boolean): void {
    const written = literalsIn(node);
    if (written) {
      const limits = written.map((literal) => ({ ...this.limitAt(literal), isSummand }));
      if (addRuns(limits, { end, slope }, blocks, isSummand)) for (const limit of limits) this.literals.push(limit);
    } else if (node.kind === "name") {
      const limits = this.namedLimits(node);
      if (limits && addRuns(limits, { end, slope }, blocks, isSummand)) this.understood.add(node);
    } else if (node.kind === "group" || node.kind === "negate") {
      this.readSide(node.operand, { end, slope: node.kind === "group" ? slope : -slope }, blocks, isSummand);
    } else if (node.kind === "sum") {
      node.operands.forEach((operand, k) =>
        this.readSide(operand, { end, slope: node.operators[k - 1] === "-" ? -slope : slope }, blocks, true),
      );
    }
  }

  /** The numbers that are written for an expression, in place or in the declaration that it names. */
  private numbersOf(node: Expression): WrittenNumber[] | undefined {
    if (node.kind !== "name") return literalsIn(node);
    const { kind, statement } = this.document.meanings.get(node) ?? {};
    const isConstant = kind !== "index" && (statement?.kind === "param" || statement?.kind === "data");
    return isConstant && statement.value ? literalsIn(statement.value) : undefined;
  }

  private namedLimits(use: Name): Limit[] | undefined {
    const [declaration, numbers] = [this.document.meanings.get(use), this.numbersOf(use)];
    if (!declaration || !numbers) return undefined;
    const known = this.named.get(declaration);
    if (known) return known;
    const name = use.text;
    let limits = numbers.map((number): Limit => ({ ...this.limitAt(number), name: name + number.subscript }));
    if (this.overridden.has(name)) {
      // The run's own value is in force, and an edit of the text would change nothing.
      const value = this.problem.parameters.find((parameter) => parameter.name === name)?.value;
      if (value === undefined) return undefined;
      limits = [{ name, value, runs: [] }];
    }
    this.named.set(declaration, limits);
    return limits;
  }

  private limitAt({ node, value }: WrittenNumber): Limit {
    return { value, runs: [], literal: { range: this.document.lines.rangeOf(node) } };
  }

  /** Feasibility depends neither on the objective, nor on an output that nothing uses. */
  private harmlessUses(): (use: Name) => boolean {
    const { statements, meanings } = this.document;
    const used = new Set([...meanings].flatMap(([use, { name, statement }]) => (use === name ? [] : statement)));
    const idle = statements.filter((each) => each.kind === "objective" || (each.kind === "let" && !used.has(each)));
    return ({ start }) => idle.some((statement) => statement.start <= start && start < statement.end);
  }
}

interface WrittenNumber {
  node: Expression;
  value: number;
  /** Such as `[2]` in a list, and empty for a lone number. */
  subscript: string;
}

/** Column by column, if the expression is a signed number or a list of nothing else. */
function literalsIn(node: Expression): WrittenNumber[] | undefined {
  const rows = node.kind !== "list" ? [[node]] : node.flat ? node.rows[0].map((cell) => [cell]) : node.rows;
  const cells = (rows.at(0) ?? []).flatMap((_, j) => rows.map((row) => row[j]));
  const shape =
    node.kind !== "list"
      ? ([] as const)
      : node.flat
        ? ([rows.length] as const)
        : ([rows.length, rows[0].length] as const);
  const numbers: WrittenNumber[] = [];
  for (const cell of cells) {
    const unsigned = cell?.kind === "negate" ? cell.operand : cell;
    if (unsigned?.kind !== "number") return undefined;
    const value = unsigned === cell ? unsigned.value : -unsigned.value;
    numbers.push({ node: cell, value, subscript: entryName({ name: "", shape }, numbers.length) });
  }
  return numbers;
}

/**
 * One number moves every entry, and a list one entry each. Any other broadcast is left alone, and so is a list in a sum
 * with labels, whose entries may be matched to the rows in another order.
 */
function addRuns(limits: Limit[], effect: Effect, blocks: Block[], isSummand: boolean): boolean {
  const fitsList = ({ count, isLabelled }: Block): boolean => count === limits.length && !(isSummand && isLabelled);
  if (limits.length !== 1 && !blocks.every(fitsList)) return false;
  for (const { of, first, count } of blocks) {
    if (limits.length === 1) limits[0].runs.push({ of, first, count, ...effect });
    else limits.forEach(({ runs }, k) => runs.push({ of, first: first + k, count: 1, ...effect }));
  }
  return true;
}
