// The usual way to write, within the rules, what the rules have just refused.
import type { Evaluator } from "../evaluate/evaluator";
import type { Replacement } from "../finding";
import { type Chain, contains, type Expression, expressionsOf, nodesUnder, type Span, spanning } from "../syntax/tree";

export interface Rewriting {
  advice: string;
  fix?: Replacement;
}

function inner(node: Expression): Expression {
  return node.kind === "group" ? inner(node.operand) : node;
}

/** The arguments, if the node is a call of this function with none of them named. */
function argumentsOf(node: Expression | undefined, name: string): Expression[] | undefined {
  const call = node && inner(node);
  if (call?.kind !== "call" || call.name.text !== name || call.arguments.some((each) => each.name)) return undefined;
  return call.arguments.map(({ value }) => value);
}

class Site {
  /** The smallest expression that holds the fault, and those around it, brackets apart. */
  readonly path: Expression[];

  constructor(
    readonly span: Span,
    private readonly evaluator: Evaluator,
  ) {
    const statement = evaluator.document.statements.find((each) => contains(each, span));
    const nodes = nodesUnder(statement ? expressionsOf(statement) : []);
    this.path = nodes.filter((node) => node.kind !== "group" && contains(node, span)).reverse();
  }

  text(node: Expression): string {
    return this.slice(inner(node));
  }

  slice({ start, end }: Span): string {
    return this.evaluator.document.text.slice(start, end);
  }

  isSame(a: Expression | undefined, b: Expression): boolean {
    return a !== undefined && this.text(a).replace(/\s/g, "") === this.text(b).replace(/\s/g, "");
  }

  varies(node: Expression): boolean {
    const { loops, values } = this.evaluator;
    return loops
      .readsOf(node)
      .some((read) => read.kind === "var" || (read.kind === "let" && values.get(read)?.kind !== "constant"));
  }

  write(span: Span, text: string, proviso = ""): Rewriting {
    const shown = text.replace(/\s+/g, " ");
    return { advice: `Write ${shown}${proviso}.`, fix: { title: `Change to ${shown}${proviso}`, span, text } };
  }

  /** What is squared, if the node is a square or a sum of squares. */
  squared(node: Expression): string | undefined {
    const core = inner(node);
    if (core.kind === "power") return this.text(core.exponent) === "2" ? this.text(core.base) : undefined;
    if (core.kind === "product" && core.operators.join() === "*") {
      const [first, second] = core.operands;
      return first.kind === "transpose" && this.isSame(first.operand, second) ? this.text(second) : undefined;
    }
    if (core.kind === "number")
      return Number.isInteger(Math.sqrt(core.value)) ? String(Math.sqrt(core.value)) : `sqrt(${core.value})`;
    const [summed] = argumentsOf(core, "sum") ?? [];
    const [argument] = argumentsOf(core, "sum_squares") ?? argumentsOf(core, "square") ?? [];
    return summed ? this.squared(summed) : argument && this.text(argument);
  }
}

type Rule = (site: Site) => Rewriting | undefined;

const rootOfSquares: Rule = (site) => {
  const root = site.path.slice(1, 4).find((node) => argumentsOf(node, "sqrt"));
  const [radicand] = argumentsOf(root, "sqrt") ?? [];
  if (!root) return undefined;
  const core = inner(radicand);
  const [vector, matrix] = argumentsOf(core, "quad_form") ?? [];
  if (matrix) {
    const factor = vector.kind === "sum" ? `(${site.text(vector)})` : site.slice(vector);
    return site.write(root, `norm2(sqrtm(${site.text(matrix)}) * ${factor})`);
  }
  if (core.kind === "product" && core.operators.join() === "*,*" && core.operands[0].kind === "transpose") {
    const [first, middle, last] = core.operands;
    if (site.isSame(first.operand, last))
      return site.write(root, `norm2(sqrtm(${site.text(middle)}) * ${site.slice(last)})`);
  }
  const summands = core.kind === "sum" && !core.operators.includes("-") ? core.operands : [core];
  const pieces = summands.map((summand) => site.squared(summand));
  if (pieces.includes(undefined)) return undefined;
  // Entry by entry, each root is the norm of one row, and whether it is depends on shapes that the text does not show.
  const isEntrywise = summands.some((summand) => {
    const each = inner(summand);
    return argumentsOf(each, "square") !== undefined || (each.kind === "power" && each.entrywise);
  });
  if (!isEntrywise)
    return site.write(root, pieces.length === 1 ? `norm2(${pieces[0]})` : `norm2([${pieces.join("; ")}])`);
  if (pieces.length === 1) return site.write(root, `abs(${pieces[0]})`);
  return { advice: `Write it as norm2([${pieces.join("; ")}]), or for vectors put them side by side with dims = 2.` };
};

const logarithmOfExponentials: Rule = (site) => {
  const [exponential, around, logarithm] = site.path as (Expression | undefined)[];
  const [exponent] = argumentsOf(exponential, "exp") ?? [];
  if (!exponent || !around || !logarithm || !argumentsOf(logarithm, "log")) return undefined;
  if (
    around.kind === "call" &&
    around.name.text === "sum" &&
    around.arguments.every(({ name }) => name?.text !== "by")
  ) {
    const rest = site.slice({ start: around.arguments[0].value.end, end: around.end });
    return site.write(logarithm, `log_sum_exp(${site.text(exponent)}${rest}`);
  }
  if (around.kind !== "sum" || around.operators.includes("-")) return undefined;
  if (around.operands.length === 2 && around.operands.some((operand) => site.text(operand) === "1"))
    return site.write(logarithm, `logistic(${site.text(exponent)})`);
  return { advice: "For the logarithm of a sum of exponentials, write log_sum_exp([a; b])." };
};

function productRewriting(site: Site, { operands, operators }: Chain): Rewriting | undefined {
  const at = operands.findIndex(({ end }) => end >= site.span.end);
  if (at < 1) return undefined;
  const [left, operator, right] = [operands[at - 1], operators[at - 1], operands[at]];
  const pair = spanning(left, right);
  const standsAlone = at < 2 || !operators[at - 2].endsWith("/");
  if (operator.endsWith("/")) {
    if (!operands.slice(0, at).some((operand) => site.varies(operand))) {
      const text = `${site.slice(left)} ${operator.replace("/", "*")} inv_pos(${site.text(right)})`;
      return site.write(pair, text, ", if the divisor is above zero");
    }
    const isSum = argumentsOf(left, "sum_squares") !== undefined || (left.kind === "power" && !left.entrywise);
    const numerator = standsAlone && isSum ? site.squared(left) : undefined;
    if (numerator)
      return site.write(pair, `quad_over_lin(${numerator}, ${site.text(right)})`, ", if the divisor is above zero");
    return { advice: "In a constraint, multiply both sides by the divisor, if its sign is known." };
  }
  const [factor, [logged] = []] = argumentsOf(right, "log")
    ? [left, argumentsOf(right, "log")]
    : [right, argumentsOf(left, "log")];
  if (logged && standsAlone && left.kind !== "negate") {
    const ratio = inner(logged);
    const isWhole = operands.length === 2;
    if (site.isSame(logged, factor))
      return site.write(pair, isWhole ? `-entr(${site.text(factor)})` : `(-entr(${site.text(factor)}))`);
    if (
      ratio.kind === "product" &&
      ratio.operands.length === 2 &&
      ratio.operators[0].endsWith("/") &&
      site.isSame(ratio.operands[0], factor)
    )
      return site.write(pair, `rel_entr(${site.text(factor)}, ${site.text(ratio.operands[1])})`);
  }
  if (logged) return { advice: "x .* log(x) is -entr(x), and x .* log(x ./ y) is rel_entr(x, y)." };
  const root = site.path.at(1);
  if (root && argumentsOf(root, "sqrt") && operands.length === 2 && operator === "*")
    return site.write(root, `geo_mean([${site.text(left)}; ${site.text(right)}])`, ", if both are nonnegative");
  return {
    advice:
      "A square is e^2 or sum_squares(e), a quadratic form is e' * P * e, and x * y >= 1 is geo_mean([x; y]) >= 1.",
  };
}

const product: Rule = (site) => {
  const [chain, logarithm, outer] = site.path as (Expression | undefined)[];
  if (chain?.kind !== "product") return undefined;
  // In x .* log(x ./ y) it is the quotient that fails first.
  const isRatio =
    argumentsOf(logarithm, "log") && logarithm && outer?.kind === "product" && outer.operands.length === 2;
  if (isRatio && chain.operands.length === 2 && chain.operators[0].endsWith("/") && outer.operators[0].endsWith("*")) {
    const [above, below] = chain.operands;
    if (outer.operands.some((factor) => site.isSame(factor, above)))
      return site.write(outer, `rel_entr(${site.text(above)}, ${site.text(below)})`);
  }
  return productRewriting(site, chain);
};

const ofConstantsOnly: Rule = (site) => {
  const [call, around] = site.path as (Expression | undefined)[];
  const [matrix] = argumentsOf(call, "inv") ?? [];
  if (matrix && around && argumentsOf(around, "trace")) return site.write(around, `tr_inv(${site.text(matrix)})`);
  if (matrix) return { advice: "e' * inv(S) * e is matrix_frac(e, S), and trace(inv(S)) is tr_inv(S)." };
  if (argumentsOf(call, "std")) return { advice: "Of a vector e, it is norm2(e - mean(e)) / sqrt(rows(e))." };
  if (argumentsOf(call, "center")) return { advice: "Of a vector e, it is e - mean(e)." };
  if (argumentsOf(call, "median")) return { advice: "A median of e is a variable m that minimises norm1(e - m)." };
  return undefined;
};

const signedArgument: Rule = (site) => {
  const [argument, around] = site.path as (Expression | undefined)[];
  if (!argument || !around) return undefined;
  if (argumentsOf(around, "min")?.length === 2 && site.squared(argument))
    return { advice: "To limit what a large residual costs, use huber(e, M)." };
  const isEven = site.squared(around) !== undefined || argumentsOf(around, "abs") !== undefined;
  if (!isEven || argument.kind !== "sum") return undefined;
  return { advice: `If only values on one side of zero should count, clip it first with pos(…) or neg(…).` };
};

const RULES = [logarithmOfExponentials, rootOfSquares, product, ofConstantsOnly, signedArgument];

/** `span` is the part at fault. */
export function rewritingAt(span: Span, evaluator: Evaluator): Rewriting | undefined {
  const site = new Site(span, evaluator);
  for (const rule of RULES) {
    const rewriting = rule(site);
    if (rewriting) return rewriting;
  }
  return undefined;
}
