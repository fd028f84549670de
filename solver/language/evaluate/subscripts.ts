import { Fault, type Replacement } from "../finding";
import { extentOf } from "../labels/attach";
import { Axis, type Dimension } from "../labels/axis";
import { arrange, flip } from "../labels/match";
import { spellingOf, unknownLabel } from "../labels/unknown-label";
import type { Expression } from "../syntax/tree";
import { cellFault } from "../tables/numbers";
import { gather, isText, type Item, type Table } from "../tables/table";
import { labelsOfRows } from "../tables/texts";
import type { Selection } from "../values/select";
import { colsOf, type Constant, entriesOf, isVector, rowsOf } from "../values/value";
import { countOf, describeShape, formatCount, quote } from "../wording";
import type { Evaluator } from "./evaluator";
import { wholeNumbersIn } from "./numbers";

/** One axis of what is being indexed. */
export interface Target {
  item: Item;
  dimension: Dimension;
  /** As the model writes it. */
  name: () => string;
  /** What one position along it is called. */
  unit: "row" | "column" | "entry";
}

/** What a subscript picks along one axis, and the labels of that. */
export interface Choice {
  positions: Selection;
  axis: Axis | undefined;
  /** What to pick from instead, if a sum by a column had to take on labels that it lacks. */
  item?: Item;
}

function sizeInWords({ item, dimension, name, unit }: Target): string {
  return `${name()} has ${countOf(extentOf(item, dimension), unit, unit === "entry" ? "entries" : undefined)}`;
}

function byPosition(subscript: Item, node: Expression, target: Target, evaluator: Evaluator): Choice {
  const indices = wholeNumbersIn(subscript, node, "An index", evaluator);
  const extent = extentOf(target.item, target.dimension);
  const outside = indices.find((index) => index < 1 || index > extent);
  if (outside !== undefined) {
    let fix: Replacement | undefined;
    let reason = outside < 1 ? "indices start at 1" : sizeInWords(target);
    if ((target.item.axes?.[target.dimension]?.positionOf(String(outside)) ?? -1) >= 0)
      reason += `. A number is a position, so write the label as "${outside}"`;
    else if (indices.length === extent && extent > 1 && indices.every((index) => index === 0 || index === 1)) {
      reason += ". To pick the entries that are 1, compare with == 1";
      fix = { title: "Compare with == 1", span: { start: node.end, end: node.end }, text: " == 1" };
    }
    throw new Fault("index-out-of-range", `Index ${formatCount(outside)} is out of range: ${reason}.`, {
      span: node,
      fix,
    });
  }
  if (indices.length === 1) return { positions: [indices[0] - 1], axis: undefined };
  const positions = evaluator.budget.indices(indices.length);
  for (let k = 0; k < indices.length; k++) positions[k] = indices[k] - 1;
  return { positions, axis: undefined };
}

/** Where a condition holds, counting its entries column by column. */
export function positionsWhere(condition: Constant, { budget }: Evaluator): Int32Array {
  const holds = entriesOf(condition, budget);
  budget.spend(holds.length);
  let count = 0;
  for (let k = 0; k < holds.length; k++) if (holds[k] !== 0) count++;
  const positions = budget.indices(count);
  for (let k = 0, at = 0; at < count; k++) if (holds[k] !== 0) positions[at++] = k;
  return positions;
}

function byCondition(given: Constant, node: Expression, target: Target, evaluator: Evaluator): Choice {
  const { budget } = evaluator;
  const { item, dimension } = target;
  const own = item.axes?.[dimension];
  const liesAcross = rowsOf(given) === 1 && (colsOf(given) > 1 || !given.axes?.[0]);
  const upright = liesAcross ? flip(given, budget) : given;
  // A sum by a column takes on the condition's labels. Anything else keeps its own order.
  const widened = item.kind !== "table" && item.open ? arrange(item, dimension, upright.axes?.[0], budget) : item;
  const axis = widened.axes?.[dimension] ?? upright.axes?.[0];
  const condition = own && isVector(given) ? arrange(upright, 0, axis, budget) : upright;
  if (condition.kind !== "constant" || colsOf(condition) !== 1 || rowsOf(condition) !== extentOf(widened, dimension)) {
    const message = `This condition is ${describeShape(given.shape)}, but ${sizeInWords(target)}.`;
    throw new Fault("shape-mismatch", message, { span: node });
  }
  const positions = positionsWhere(condition, evaluator);
  return { positions, axis: axis?.subset(positions), item: widened };
}

export function byLabel(subscript: Table, node: Expression, target: Target, evaluator: Evaluator): Choice {
  const { budget } = evaluator;
  const { dimension, name, unit } = target;
  let { item } = target;
  let own = item.axes?.[dimension];
  if (!own) {
    const advice =
      'Give its table a key, as in table("file.csv", key = "name"), and size variables by rows(T) or cols(T).';
    const message = `${name()} has no ${unit === "entry" ? "" : `${unit} `}labels, so text cannot pick from it. ${advice}`;
    throw new Fault("unknown-label", message, { span: node });
  }
  const { codes, texts } = labelsOfRows(subscript.columns, "be looked up", budget);
  const lacking = texts.filter((text) => own?.positionOf(text) === -1);
  if (lacking.length > 0) {
    const [label] = lacking;
    const open = item.kind !== "table" && item.open?.dimension === dimension ? item.open : undefined;
    const complaint = `${name()} has no ${unit} ${quote(label)}${open ? ", so this is a sum of nothing" : ""}.`;
    const finding = unknownLabel(complaint, label, own.labels, node);
    const [column] = subscript.columns;
    if (!open && !column.source) throw Fault.of(finding);
    if (!open) {
      const row = codes.indexOf(texts.indexOf(label));
      const fault = cellFault("unknown-label", column, row, `holds ${quote(label)}, but ${finding.message}`);
      throw Fault.of(fault.at(node));
    }
    if (spellingOf(label, node)) evaluator.findings.push({ ...finding, severity: "warning" });
    own = new Axis(texts, own.origin);
    item = open.on(own);
  }
  const places = texts.map((text) => own.positionOf(text));
  return { positions: gather(places, codes, budget.indices(codes.length)), axis: subscript.axes?.[0], item };
}

/** What a subscript picks: by label, by a condition or by position. */
export function choose(node: Expression, target: Target, evaluator: Evaluator): Choice {
  const own = target.item.axes?.[target.dimension];
  if (node.kind === "all") return { positions: undefined, axis: own };
  const subscript = evaluator.evaluateItem(node);
  if (subscript.kind === "constant" && subscript.isCondition) return byCondition(subscript, node, target, evaluator);
  // A column of part numbers looks up a table that is keyed by part numbers.
  if (subscript.kind === "table" && (isText(subscript) || own?.isNumeric))
    return byLabel(subscript, node, target, evaluator);
  return byPosition(subscript, node, target, evaluator);
}
