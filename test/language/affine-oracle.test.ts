import { Matrix } from "ml-matrix";
import { describe, expect, it } from "vitest";
import { withArena } from "../../solver/linalg/heap";
import { sizeOf } from "../../solver/model/problem";
import { toSparse } from "../../solver/model/sparse-matrix";
import { applyParts, type Files, matrixOfRows, memorySource, problemOf, seeded } from "./helpers";

interface Sample {
  text: string;
  value: Matrix;
}

const entriesOf = (matrix: Matrix) => matrix.transpose().to1DArray();

/** Writes a random affine expression, and works out its value with ml-matrix as it goes. */
class Generator {
  readonly files: Files = {};
  readonly variables = new Map<string, Matrix>();
  private readonly random: () => number;

  constructor(
    seed: number,
    private readonly largest: number,
  ) {
    this.random = seeded(seed);
  }

  upTo(count: number): number {
    return 1 + Math.floor(this.random() * count);
  }

  size(): number {
    return [1, 2, this.largest, this.upTo(this.largest)][this.upTo(4) - 1];
  }

  private numbers(rows: number, cols: number, density = 1): Matrix {
    const entry = () => (this.random() < density ? this.upTo(9) / 2 - 2.25 : 0);
    return new Matrix(Array.from({ length: rows }, () => Array.from({ length: cols }, entry)));
  }

  private constant(rows: number, cols: number): Sample {
    const form = this.upTo(6);
    if (form === 1 && rows === cols) return { text: `eye(${rows})`, value: Matrix.eye(rows) };
    if (form === 2) {
      const { text, value } = this.constant(cols, rows);
      return { text: `${text}'`, value: value.transpose() };
    }
    const value = this.numbers(rows, cols, form > 4 ? 0.15 : 1);
    const path = `f${Object.keys(this.files).length}`;
    const stored = matrixOfRows(value.to2DArray());
    this.files[path] = form > 4 ? toSparse(stored) : stored;
    return { text: `load("${path}")`, value };
  }

  private variable(rows: number, cols: number): Sample {
    const text = `v${rows}_${cols}_${this.upTo(2)}`;
    if (!this.variables.has(text)) this.variables.set(text, this.numbers(rows, cols));
    return { text, value: this.variables.get(text)! };
  }

  private subscript(count: number): { text: string; extent: number; picked: number[] } {
    const form = this.upTo(3);
    const extent = form === 1 ? count : count + this.upTo(this.largest);
    const first = this.upTo(extent - count + 1);
    const picked = Array.from({ length: count }, (_, k) => (form === 3 ? this.upTo(extent) : first + k));
    const text = [":", `${first}:${first + count - 1}`, `[${picked.join(", ")}]`][form - 1];
    return { text, extent, picked: picked.map((index) => index - 1) };
  }

  expression(rows: number, cols: number, depth: number): Sample {
    if (depth === 0) return this.variable(rows, cols);
    const inner = (r = rows, c = cols) => this.expression(r, c, depth - this.upTo(Math.min(2, depth)));
    const either = (r: number, c: number) => (this.upTo(3) === 1 ? this.constant(r, c) : inner(r, c));
    const one = (a: Sample, write: (text: string) => string, value: (a: Matrix) => Matrix) => ({
      text: write(a.text),
      value: value(a.value),
    });
    const two = (a: Sample, operator: string, b: Sample, value: (a: Matrix, b: Matrix) => Matrix) => ({
      text: `(${a.text} ${operator} ${b.text})`,
      value: value(a.value, b.value),
    });
    const n = this.size();
    const forms: (() => Sample)[] = [
      () => two(either(rows, cols), "+", either(rows, cols), (a, b) => Matrix.add(a, b)),
      () => two(either(rows, cols), "-", either(rows, cols), (a, b) => Matrix.sub(a, b)),
      () => two(either(1, 1), "-", either(rows, cols), (a, b) => Matrix.mul(b, -1).add(a.get(0, 0))),
      () => two(this.constant(rows, n), "*", inner(n, cols), (a, b) => a.mmul(b)),
      () => two(inner(rows, n), "*", this.constant(n, cols), (a, b) => a.mmul(b)),
      () => two(this.constant(rows, cols), ".*", inner(), (a, b) => Matrix.mul(a, b)),
      () => two(inner(), ".*", this.constant(rows, cols), (a, b) => Matrix.mul(a, b)),
      () => two(this.constant(rows, cols), "*", inner(1, 1), (a, b) => Matrix.mul(a, b.get(0, 0))),
      () =>
        one(
          inner(),
          (a) => `(-3 * ${a} / 4)`,
          (a) => Matrix.mul(a, -0.75),
        ),
      () =>
        one(
          inner(),
          (a) => `(${a} ./ (2 * ones(${rows}, ${cols})))`,
          (a) => Matrix.mul(a, 0.5),
        ),
      () =>
        one(
          inner(cols, rows),
          (a) => `${a}'`,
          (a) => a.transpose(),
        ),
      () =>
        one(
          inner(),
          (a) => `sum{k in 1:3}(k * ${a})`,
          (a) => Matrix.mul(a, 6),
        ),
      () => {
        const [i, j] = [this.subscript(rows), this.subscript(cols)];
        return one(
          inner(i.extent, j.extent),
          (a) => `${a}[${i.text}, ${j.text}]`,
          (a) => new Matrix(a.selection(i.picked, j.picked)),
        );
      },
    ];
    const stack = (a: Matrix, b: Matrix) => new Matrix([...a.to2DArray(), ...b.to2DArray()]);
    if (rows > 1) {
      const top = this.upTo(rows - 1);
      forms.push(() =>
        one(
          two(either(top, cols), ";", either(rows - top, cols), stack),
          (a) => `[${a.slice(1, -1)}]`,
          (a) => a,
        ),
      );
    }
    if (cols > 1 && rows > 1) {
      const beside = (a: Matrix, b: Matrix) => stack(a.transpose(), b.transpose()).transpose();
      forms.push(() =>
        one(
          two(either(rows, 1), ",", either(rows, cols - 1), beside),
          (a) => `[${a.slice(1, -1)}]`,
          (a) => a,
        ),
      );
    }
    const lower = (a: Matrix) => a.subMatrix(1, rows, 0, cols - 1).sub(a.subMatrix(0, rows - 1, 0, cols - 1));
    forms.push(() => one(inner(rows + 1, cols), (a) => `diff(${a})`, lower));
    if (rows === cols)
      forms.push(() =>
        one(
          inner(rows, 1),
          (a) => `diag(${a})`,
          (a) => Matrix.diag(a.to1DArray()),
        ),
      );
    if (cols === 1)
      forms.push(() =>
        one(
          inner(rows, rows),
          (a) => `diag(${a})`,
          (a) => Matrix.columnVector(a.diag()),
        ),
      );
    if (rows * cols === 1) {
      const m = this.size();
      const weights = () => this.constant(n, m);
      forms.push(
        () =>
          one(
            inner(n, m),
            (a) => `sum(${a})`,
            (a) => new Matrix([[a.sum()]]),
          ),
        () =>
          one(
            inner(n, n),
            (a) => `trace(${a})`,
            (a) => new Matrix([[a.trace()]]),
          ),
        () =>
          one(
            two(weights(), ",", inner(n, m), (a, b) => Matrix.mul(a, b)),
            (a) => `dot${a}`,
            (a) => new Matrix([[a.sum()]]),
          ),
      );
    }
    return forms[this.upTo(forms.length) - 1]();
  }
}

function check(seed: number, largest: number, depth: number, asData: boolean): void {
  const generator = new Generator(seed, largest);
  const { text, value } = generator.expression(generator.size(), generator.size(), depth);
  const variables = [...generator.variables];
  const declarations = variables.map(([name, { rows, columns }]) =>
    asData ? `data ${name} = load("${name}")` : `var ${name}[${rows}, ${columns}]`,
  );
  for (const [name, entries] of variables) generator.files[name] = matrixOfRows(entries.to2DArray());
  const model = `${declarations.join("\n")}\nvar spare\nsubject to\n${text} == 0`;
  withArena((arena) => {
    const problem = problemOf(model, { data: memorySource(generator.files), arena: seed % 2 ? arena : undefined });
    const [{ parts, shape, lower }] = problem.constraints;
    expect([shape[0] ?? 1, shape[1] ?? 1], model).toEqual([value.rows, value.columns]);
    expect(parts.map((part) => part.variable)).toEqual(
      [...new Set(parts.map((part) => part.variable))].sort((a, b) => a - b),
    );
    const got = applyParts(
      problem,
      parts,
      sizeOf(shape),
      variables.flatMap(([, entries]) => entriesOf(entries)),
    );
    const error = Math.max(...entriesOf(value).map((wanted, k) => Math.abs(got[k] - lower[k] - wanted)));
    expect(error, model).toBeLessThanOrEqual(1e-11 * (1 + value.norm("frobenius")));
  });
}

describe.each([
  ["of variables", false],
  ["of constants", true],
])("random affine expressions %s", (_, asData) => {
  it("agree with ml-matrix when small and deep", () => {
    for (let seed = 1; seed <= 500; seed++) check(seed, 5, 5, asData);
  });

  it("agree with ml-matrix when large enough for kernels and Kronecker maps", () => {
    for (let seed = 1001; seed <= 1100; seed++) check(seed, 19, 3, asData);
  });
});
