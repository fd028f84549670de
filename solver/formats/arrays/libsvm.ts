import type { DenseMatrix, SparseMatrix } from "../../model/matrix";
import { LIMITS } from "../../model/limits";
import { SparseBuilder } from "../../model/sparse-matrix";
import { checkSize, chooseName, errorAt, type DataFile, type ReadContext } from "../data-file";
import { Ascii } from "../files/ascii";
import { forEachChunk, readBytes, type ByteSource } from "../files/byte-source";
import { selectColumns } from "../select-columns";
import { CellNumber, MARK } from "../table/cell-number";
import { TextRows } from "../table/text-rows";
import { quote } from "../wording";

const NAMES = ["X", "y"];
const EXAMPLE = /^\s*[-+.\d][^\s:]*(?:\s+qid:\d+)?(?:\s+\d+:[^\s:]+)*\s*$/;

/** Whether the first lines are each a label and then `index:value` pairs. `source` is narrow text. */
export function looksLikeLibsvm(source: ByteSource): boolean {
  const start = readBytes(source, 0, 4096).toString("latin1");
  if (!start.includes(":")) return false;
  const whole = source.size > start.length ? start.replace(/\s\S*$/, "") : start;
  const lines = whole
    .split(/[\r\n]+/)
    .map((line) => line.replace(/#.*/, ""))
    .filter((line) => line.trim() !== "");
  // One bad line should be reported as that, not make the file a table.
  return (
    2 * lines.filter((line) => EXAMPLE.test(line)).length >= lines.length &&
    lines.some((line) => line.includes(":") && EXAMPLE.test(line))
  );
}

/** The examples of LIBSVM and SVMlight: the sparse features `X` and the labels `y`. */
export function libsvmFile(source: ByteSource): DataFile {
  return {
    names: () => NAMES,
    read({ name, columns }, context) {
      const read = chooseName(NAMES, name, "array") === "X" ? readFeatures : readLabels;
      return selectColumns(read(source, context), columns, context);
    },
  };
}

function forEachExample(source: ByteSource, visit: (line: TextRows, row: number) => void): number {
  const lines = new TextRows(source, " ");
  let rows = 0;
  while (lines.next()) if (!lines.startsLikeComment()) visit(lines, rows++);
  return rows;
}

function fault(line: TextRows, cell: number, reason: string): Error {
  const message = `Row ${line.line}, column ${cell + 1}: ${quote(line.text(cell))} ${reason}.`;
  return errorAt("bad-cell", message, line.line, line.position(cell));
}

const isPlain = ({ value, mark }: CellNumber): boolean =>
  Number.isFinite(value) && mark !== MARK.comma && mark !== MARK.doubtfulComma;

function readLabels(source: ByteSource, context: ReadContext): DenseMatrix {
  const labels = context.allocate(
    forEachExample(source, () => undefined),
    1,
  );
  const number = new CellNumber();
  forEachExample(source, (line, row) => {
    line.readNumber(0, number);
    if (!isPlain(number)) throw fault(line, 0, "is not one finite number, as a label must be");
    labels.values[row] = number.value;
  });
  return labels;
}

function readFeatures(source: ByteSource, context: ReadContext): SparseMatrix {
  let pairs = 0;
  forEachChunk(source, (chunk) => {
    for (let at = 0; at < chunk.length; at++) if (chunk[at] === Ascii.Colon) pairs++;
  });
  checkSize(1, 1, pairs);
  const builder = new SparseBuilder(pairs);
  const [index, value] = [new CellNumber(), new CellNumber()];
  let [least, most, queryLine] = [1, 0, 0];
  const rows = forEachExample(source, (line, row) => {
    if (line.readPair(0, index, value)) throw fault(line, 0, "stands where the label should");
    for (let cell = 1, previous = -1; cell < line.count; cell++) {
      if (!line.readPair(cell, index, value) || !Number.isInteger(index.value) || index.value < 0 || !isPlain(value)) {
        if (line.text(cell).startsWith("#")) break;
        if (cell > 1 || !/^qid:\d+$/.test(line.text(cell)))
          throw fault(line, cell, "is not an index and a finite number, as in 3:0.5");
        queryLine ||= line.line;
        continue;
      }
      if (index.value <= previous)
        throw fault(line, cell, `comes after index ${previous}, but the indices of a row must rise`);
      if (index.value > LIMITS.dimension) throw fault(line, cell, "has an index beyond the limit for a side");
      builder.add(row, (previous = index.value), value.value);
      least = Math.min(least, previous);
      most = Math.max(most, previous);
    }
  });
  checkSize(rows, most + 1 - least, pairs);
  if (queryLine > 0) context.warn("guessed-reading", `Row ${queryLine} has a qid. Those are not part of X.`);
  // LIBSVM counts features from 1, and scikit-learn writes them from 0.
  const matrix = builder.build(rows, most + 1);
  return { ...matrix, cols: most + 1 - least, columnStart: matrix.columnStart.subarray(least) };
}
