import { LIMITS } from "../../model/limits";
import { dense, identity, toDense, type SparseMatrix } from "../../model/matrix";
import type { Affine, AffinePart, AtomCall, Constraint, Problem, ReadOutcome, Variable } from "../../model/problem";
import { flatSize } from "../../model/problem";
import { SparseBuilder } from "../../model/sparse-matrix";
import { formatBytes } from "../files/too-large";
import { definedVariable } from "../program/defined-variable";
import { Fault, Findings } from "../program/findings";
import { reportDiscrete } from "../program/settle-columns";
import type { ProgramOptions } from "../program/to-problem";
import type { Block, ConicProgram, Domain } from "./conic-program";
import { namingOf, packBlocks } from "./pack-blocks";

/** What a part of a constraint takes besides its arrays. */
const PART_BYTES = 1000;

/** Reads a conic file, and gives its problem or its first error. */
export function conicOutcome(
  read: () => ConicProgram,
  { file, relaxIntegers = false, onParsed }: ProgramOptions,
): ReadOutcome {
  const findings = new Findings(file);
  let problem: Problem | undefined;
  try {
    const program = read();
    const { integers, variables, objectiveRange } = program;
    if (variables.length === 0) throw new Fault("empty-model", "The file has no variables.", objectiveRange);
    if (integers)
      reportDiscrete({ name: `x[${integers.first + 1}]`, kind: "integer", ...integers }, relaxIntegers, findings);
    problem = new Assembly(program).problem(file);
  } catch (caught) {
    findings.note(caught);
  }
  onParsed?.();
  return { ...(findings.errorCount === 0 && { problem }), diagnostics: findings.diagnostics };
}

/** Rows of the file, gathered and in the solver's basis. */
interface Slice {
  parts: AffinePart[];
  constant: Float64Array;
  basis?: SparseMatrix;
  /** For errors. */
  block: Block;
}

class Assembly {
  private readonly variables: Variable[];
  private readonly slices: Slice[] = [];
  /** For each row of the file: its slice, and its row there. */
  private readonly sliceOf: Int32Array;
  private readonly rowIn: Int32Array;
  private bytes = 0;

  constructor(private readonly program: ConicProgram) {
    this.sliceOf = new Int32Array(program.rowCount);
    this.rowIn = new Int32Array(program.rowCount);
    const [lower, upper] = [-Infinity, Infinity].map((end) => new Float64Array(program.columnCount).fill(end));
    for (const bound of program.bounds) {
      lower.fill(bound.lower, bound.first, bound.first + bound.size);
      upper.fill(bound.upper, bound.first, bound.first + bound.size);
    }
    this.variables = program.variables.map(({ name, range, shape, first, size }) => ({
      name,
      range,
      shape,
      offset: first,
      lower: lower.subarray(first, first + size),
      upper: upper.subarray(first, first + size),
      symmetric: shape.length === 2,
      ...(shape.length === 2 && { cone: { kind: "semidefinite", order: shape[0] } }),
    }));
  }

  problem(file: string): Problem {
    const { program, variables } = this;
    const { rowCount, columnCount, sense } = program;
    const packs = packBlocks(program.blocks, columnCount).map((pack) => ({ pack, slices: this.slice(pack) }));
    this.distribute(program.coefficients.build(rowCount, columnCount), program.constants.build(rowCount, 1));
    let offset = 0;
    const constraints = packs.map(({ pack, slices }): Constraint => {
      const [{ domain }] = pack;
      const constraint =
        domain.kind === "mean" ? this.meanConstraint(domain, slices) : plainConstraint(pack, slices[0]);
      return { ...constraint, offset: (offset += constraint.lower.length) - constraint.lower.length };
    });
    const sign = sense === "maximize" ? -1 : 1;
    const linear = new Float64Array(flatSize(variables));
    linear.set(toDense(program.costs.build(1, columnCount)).values.map((cost) => sign * cost + 0));
    const objective = {
      sense,
      linear,
      constant: sign * program.constant + 0,
      terms: [],
      range: program.objectiveRange,
    };
    return { file, variables, objective, constraints, parameters: [], options: {}, optionRanges: {} };
  }

  /** One slice for a pack, or the two sides of a mean. */
  private slice(pack: Block[]): Slice[] {
    const [block] = pack;
    const { domain, first, size } = block;
    const cut = domain.kind === "mean" ? domain.weights.length : 0;
    const runs = cut > 0 ? [[{ first, size: cut }], [{ first: first + cut, size: size - cut }]] : [pack];
    return runs.map((run) => {
      let rows = 0;
      for (const { first, size } of run) {
        this.sliceOf.fill(this.slices.length, first, first + size);
        for (let row = first; row < first + size; row++) this.rowIn[row] = rows++;
      }
      const basis = domain.kind === "cone" ? domain.basis : undefined;
      const slice = { parts: [], constant: new Float64Array(rows), basis, block };
      this.slices.push(slice);
      return slice;
    });
  }

  /** Visits what the entries of a column become. */
  private forEachImage(
    matrix: SparseMatrix,
    column: number,
    visit: (slice: Slice, row: number, value: number) => void,
  ): void {
    for (let at = matrix.columnStart[column]; at < matrix.columnStart[column + 1]; at++) {
      const slice = this.slices[this.sliceOf[matrix.rowIndex[at]]];
      const row = this.rowIn[matrix.rowIndex[at]];
      const { basis } = slice;
      if (matrix.values[at] === 0) continue;
      if (!basis) {
        visit(slice, row, matrix.values[at]);
        continue;
      }
      const entry = row % basis.cols;
      for (let k = basis.columnStart[entry]; k < basis.columnStart[entry + 1]; k++)
        visit(slice, row - entry + basis.rowIndex[k], basis.values[k] * matrix.values[at]);
    }
  }

  private distribute(coefficients: SparseMatrix, constants: SparseMatrix): void {
    this.forEachImage(constants, 0, (slice, row, value) => (slice.constant[row] += value));
    this.program.variables.forEach(({ first, size }, variable) => {
      const builders = new Map<Slice, SparseBuilder>();
      let column = 0;
      const add = (slice: Slice, row: number, value: number): void => {
        let builder = builders.get(slice);
        if (!builder) {
          this.reserve(PART_BYTES + 4 * size, slice.block);
          builders.set(slice, (builder = new SparseBuilder()));
        }
        builder.add(row, column, value);
      };
      for (; column < size; column++) this.forEachImage(coefficients, first + column, add);
      for (const [slice, builder] of builders)
        slice.parts.push({ variable, scale: 1, map: builder.build(slice.constant.length, size) });
    });
    for (const { basis, parts, constant, block } of this.slices) {
      const arrays = [constant, ...parts.map(({ map }) => (map as SparseMatrix).values)];
      if (basis && !arrays.every((values) => values.every(Number.isFinite)))
        throw new Fault("bad-number", "This cone's coefficients add up to more than a number can hold.", block.range);
    }
  }

  private reserve(bytes: number, { range }: Block): void {
    if ((this.bytes += bytes) <= LIMITS.indexBytes) return;
    const message = `The file has so many different cones that their indices would take more than the limit of ${formatBytes(LIMITS.indexBytes)}.`;
    throw new Fault("file-too-large", message, range);
  }

  /** scale · mean − norm ≥ 0, as one row. */
  private meanConstraint(
    { weights, scale }: Domain & { kind: "mean" },
    [left, right]: Slice[],
  ): Omit<Constraint, "offset"> {
    const { name, range } = left.block;
    const parts = [
      this.define({ atom: "geo_mean", matrix: dense(weights.length, 1, weights) }, left, scale),
      this.define({ atom: "norm2" }, right, -1),
    ];
    return { name, range, shape: [], parts, lower: Float64Array.of(0), upper: Float64Array.of(Infinity) };
  }

  private define(call: AtomCall, { parts, constant, block: { range } }: Slice, scale: number): AffinePart {
    const argument: Affine = { shape: [constant.length], parts, constant };
    const variable = definedVariable(call, argument, range, flatSize(this.variables));
    return { variable: this.variables.push(variable) - 1, scale, map: identity(1) };
  }
}

function plainConstraint(pack: Block[], { parts, constant, basis }: Slice): Omit<Constraint, "offset"> {
  const lower = constant.map((value) => 0 - value);
  const upper = new Float64Array(constant.length).fill(Infinity);
  let row = 0;
  for (const { domain, size } of pack) {
    for (const end = row + size; row < end && domain.kind === "interval"; row++) {
      upper[row] = lower[row] + domain.upper;
      lower[row] += domain.lower;
    }
  }
  const [{ domain }] = pack;
  return {
    ...namingOf(pack, lower.length),
    parts,
    lower,
    upper,
    ...(domain.kind === "cone" && { cone: domain.cone, basis }),
  };
}
