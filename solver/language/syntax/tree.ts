/** A stretch of the model's text, in UTF-16 offsets. The end is exclusive. */
export interface Span {
  start: number;
  end: number;
}

export interface Name extends Span {
  kind: "name";
  text: string;
}

/** `k in 1:K` */
export interface IndexBinding {
  name: Name;
  set: Expression;
}

export interface Argument {
  name?: Name;
  value: Expression;
}

export interface Call extends Span {
  kind: "call";
  name: Name;
  arguments: Argument[];
}

export interface List extends Span {
  kind: "list";
  rows: Expression[][];
  /** No semicolon was written, so scalar entries make a vector. */
  flat: boolean;
}

/** Operands of one precedence, kept side by side so that a very long sum is not a very deep tree. */
export interface Chain extends Span {
  kind: "sum" | "product";
  operands: Expression[];
  /** `operators[i]` stands between operands i and i + 1. */
  operators: string[];
}

export interface Power extends Span {
  kind: "power";
  base: Expression;
  exponent: Expression;
  entrywise: boolean;
}

export interface Subscripted extends Span {
  kind: "subscript";
  operand: Expression;
  subscripts: Expression[];
}

/** `x{k}` */
export interface FamilyMember extends Span {
  kind: "member";
  name: Name;
  indices: Expression[];
}

export interface IndexedSum extends Span {
  kind: "indexed-sum";
  name: Name;
  bindings: IndexBinding[];
  body: Expression;
}

export interface Interval extends Span {
  kind: "range";
  from: Expression;
  to: Expression;
}

export interface Text extends Span {
  kind: "string";
  value: string;
  /** The indices that stand in braces in the path of a family of data. */
  inserts?: Name[];
}

/** `T.cost`, or `T."unit cost"` */
export interface Field extends Span {
  kind: "field";
  operand: Expression;
  column: Text;
}

export type Comparator = "==" | "!=" | "<" | "<=" | ">" | ">=";

/** `a < b`, or a run such as `a < b <= c`, which holds where each of its links does. */
export interface Comparison extends Span {
  kind: "comparison";
  operands: Expression[];
  operators: Comparator[];
}

export interface Logic extends Span {
  kind: "and" | "or" | "not";
  operands: Expression[];
}

export type Expression =
  | Text
  | Field
  | Comparison
  | Logic
  | Name
  | Call
  | List
  | Chain
  | Power
  | Subscripted
  | FamilyMember
  | IndexedSum
  | Interval
  | (Span & { kind: "number"; value: number })
  | (Span & { kind: "boolean"; value: boolean })
  /** A bare `:` as a subscript. */
  | (Span & { kind: "all" })
  | (Span & { kind: "negate" | "transpose" | "group"; operand: Expression });

export type Attribute = Span &
  ({ kind: "lower" | "upper" | "start"; value: Expression } | { kind: "symmetric" } | { kind: "psd" });

export interface ConstantStatement extends Span {
  kind: "param" | "data";
  name: Name;
  bindings: IndexBinding[];
  /** Absent where the caller must give it. */
  value?: Expression;
}

export interface LetStatement extends Span {
  kind: "let";
  name: Name;
  bindings: IndexBinding[];
  value: Expression;
}

export interface VariableStatement extends Span {
  kind: "var";
  name: Name;
  bindings: IndexBinding[];
  sizes: Expression[];
  attributes: Attribute[];
}

export interface ObjectiveStatement extends Span {
  kind: "objective";
  sense: "minimize" | "maximize";
  value: Expression;
}

export type Relation = "==" | "<=" | ">=" | "<<" | ">>";

export interface ConstraintStatement extends Span {
  kind: "constraint";
  name?: Name;
  bindings: IndexBinding[];
  /** Two, or three for a range. */
  sides: Expression[];
  relation: Relation;
}

export interface OptionStatement extends Span {
  kind: "option";
  name: Name;
  value: Expression;
}

export type Section = "declarations" | "constraints" | "options";

export interface SectionHeader extends Span {
  kind: "section";
  section: Section;
}

/** What could be made out of a statement with a syntax error: enough to keep its names known and findable. */
export interface BrokenStatement extends Span {
  kind: "broken";
  intended?: "param" | "data" | "let" | "var" | "objective" | "constraint" | "option";
  name?: Name;
  indices: { name: Name; scope: Span }[];
  uses: Name[];
}

export type Statement =
  | ConstantStatement
  | LetStatement
  | VariableStatement
  | ObjectiveStatement
  | ConstraintStatement
  | OptionStatement
  | SectionHeader
  | BrokenStatement;

export function spanning(first: Span, last: Span): Span {
  return { start: first.start, end: last.end };
}

export function contains(outer: Span, inner: Span): boolean {
  return outer.start <= inner.start && inner.end <= outer.end;
}

/** The direct subexpressions, in the order of the text. */
export function childrenOf(node: Expression): readonly Expression[] {
  switch (node.kind) {
    case "call":
      return node.arguments.map((argument) => argument.value);
    case "list":
      return node.rows.flat();
    case "sum":
    case "product":
    case "comparison":
    case "and":
    case "or":
    case "not":
      return node.operands;
    case "string":
      return node.inserts ?? [];
    case "power":
      return [node.base, node.exponent];
    case "subscript":
      return [node.operand, ...node.subscripts];
    case "member":
      return [node.name, ...node.indices];
    case "indexed-sum":
      return [...node.bindings.map((binding) => binding.set), node.body];
    case "range":
      return [node.from, node.to];
    case "negate":
    case "transpose":
    case "group":
    case "field":
      return [node.operand];
    default:
      return [];
  }
}

/** The expressions and all that is inside them, each before its parts. */
export function nodesUnder(roots: readonly Expression[]): Expression[] {
  const nodes = [...roots];
  for (const node of nodes) for (const child of childrenOf(node)) nodes.push(child);
  return nodes;
}

/** A statement's own expressions, apart from the sets of a family's indices. */
export function expressionsOf(statement: Statement): readonly Expression[] {
  if (statement.kind === "constraint") return statement.sides;
  if (statement.kind !== "var") return "value" in statement && statement.value ? [statement.value] : [];
  return [...statement.sizes, ...statement.attributes.flatMap((entry) => ("value" in entry ? [entry.value] : []))];
}

export function bindingsOf(statement: Statement): readonly IndexBinding[] {
  return "bindings" in statement ? statement.bindings : [];
}
