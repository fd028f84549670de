import type { DenseMatrix, SparseMatrix } from "../../model/matrix";
import { checkSize, errorAt, type DataFile, type ReadContext } from "../data-file";
import type { ByteSource } from "../files/byte-source";
import { selectColumns } from "../select-columns";
import { CellNumber, MARK } from "../table/cell-number";
import { TextRows } from "../table/text-rows";
import { countOf, quote } from "../wording";
import { SparseEntries } from "./sparse-entries";

const BANNER =
  /^%+matrixmarket matrix (coordinate|array) (real|double|integer|unsigned-integer|pattern|complex) (general|symmetric|skew-symmetric|hermitian)$/;

/** `source` is narrow text. */
export function matrixMarketFile(source: ByteSource): DataFile {
  return {
    read: ({ columns }, context) => selectColumns(new MatrixMarketReader(source, context).read(), columns, context),
  };
}

class MatrixMarketReader {
  private readonly lines: TextRows;
  private readonly number = new CellNumber();
  /** What an entry is multiplied by to give its mirror image: zero if the file gives both. */
  private mirror = 0;

  constructor(
    private readonly source: ByteSource,
    private readonly context: ReadContext,
  ) {
    this.lines = new TextRows(source, " ");
  }

  read(): DenseMatrix | SparseMatrix {
    const { lines } = this;
    const words = lines.next() && lines.count === 5 ? [0, 1, 2, 3, 4].map((at) => lines.text(at)) : [];
    const [, format, field, symmetry] = BANNER.exec(words.join(" ").toLowerCase()) ?? [];
    if (!format)
      throw errorAt("bad-data", 'Row 1 must be a banner such as "%%MatrixMarket matrix coordinate real general".', 1);
    if (field === "complex")
      throw errorAt("unsupported-data", "The matrix is complex. Save its real part.", lines.line);
    this.mirror = symmetry === "general" ? 0 : symmetry === "skew-symmetric" ? -1 : 1;

    this.nextLine(format === "array" ? 2 : 3, "the sizes");
    const [rows, cols] = [this.wholeNumber(0, 0, Infinity), this.wholeNumber(1, 0, Infinity)];
    if (this.mirror !== 0 && rows !== cols) throw this.fault(`a ${symmetry} matrix must be square`);
    const matrix =
      format === "array" ? this.readArray(rows, cols) : this.readCoordinates(rows, cols, field === "pattern");
    if (this.skipToData()) throw this.fault("there are more entries than the line of sizes says");
    return matrix;
  }

  private readArray(rows: number, cols: number): DenseMatrix {
    const { mirror } = this;
    checkSize(rows, cols);
    this.checkRoomFor(mirror === 0 ? rows * cols : (rows * (rows + mirror)) / 2);
    const matrix = this.context.allocate(rows, cols);
    for (let j = 0; j < cols; j++) {
      for (let i = mirror === 0 ? 0 : mirror > 0 ? j : j + 1; i < rows; i++) {
        this.nextLine(1, "an entry");
        const value = (matrix.values[i + j * rows] = this.value(0));
        if (mirror !== 0) matrix.values[j + i * rows] = mirror * value;
      }
    }
    return matrix;
  }

  private readCoordinates(rows: number, cols: number, isPattern: boolean): SparseMatrix {
    const { mirror } = this;
    const count = this.wholeNumber(2, 0, Infinity);
    checkSize(rows, cols, count);
    this.checkRoomFor(count);
    const entries = new SparseEntries(rows, cols, mirror === 0 ? count : 2 * count);
    let added = count;
    let side = 0;
    for (let k = 0; k < count; k++) {
      this.nextLine(isPattern ? 2 : 3, "an entry");
      const i = this.wholeNumber(0, 1, rows) - 1;
      const j = this.wholeNumber(1, 1, cols) - 1;
      const value = isPattern ? 1 : this.value(2);
      entries.add(i, j, value);
      if (mirror < 0 && i === j && value !== 0)
        throw this.fault("a skew-symmetric matrix has only zeros on its diagonal");
      if (mirror === 0 || i === j) continue;
      if (side * (i - j) < 0)
        throw this.fault('a symmetric file must give one triangle only. Mark a whole matrix as "general"');
      side = i - j;
      entries.add(j, i, mirror * value);
      added++;
    }
    const matrix = entries.build();
    if (matrix.values.length < added)
      this.context.warn("guessed-reading", "Some entries are given more than once, and are added up.");
    return matrix;
  }

  private checkRoomFor(entries: number): void {
    if (2 * entries > this.source.size) throw this.fault(`the file is too short to hold ${countOf(entries, "value")}`);
  }

  private skipToData(): boolean {
    while (this.lines.next()) if (!this.lines.startsLikeComment()) return true;
    return false;
  }

  private nextLine(cells: number, content: string): void {
    if (!this.skipToData()) throw this.fault(`the file ends where ${content} should come, so it may be cut short`);
    if (this.lines.count !== cells)
      throw this.fault(`expected ${countOf(cells, "number")} for ${content}, not ${this.lines.count}`);
  }

  private value(cell: number): number {
    this.lines.readNumber(cell, this.number);
    const { value, mark } = this.number;
    if (Number.isFinite(value) && mark !== MARK.doubtfulComma) return value;
    throw this.fault(`${quote(this.lines.text(cell))} is not a finite number with a decimal point`, cell);
  }

  private wholeNumber(cell: number, least: number, most: number): number {
    const value = this.value(cell);
    if (Number.isInteger(value) && value >= least && value <= most) return value;
    throw this.fault(`${value} is not a whole number from ${least}${most < Infinity ? ` to ${most}` : " up"}`, cell);
  }

  private fault(reason: string, cell?: number): Error {
    const { lines } = this;
    if (cell === undefined) return errorAt("bad-data", `Row ${lines.line}: ${reason}.`, lines.line);
    return errorAt("bad-cell", `Row ${lines.line}, column ${cell + 1}: ${reason}.`, lines.line, lines.position(cell));
  }
}
