import { dense, forEachEntry } from "../../../solver/model/matrix";
import { SparseBuilder, toSparse } from "../../../solver/model/sparse-matrix";
import type { PlainProgram } from "../../bench/lpqp/plain-program";
import { seededRandom } from "../../support/solve";

/** Small whole numbers make ties, redundant rows and empty interiors common. All three statuses occur. */
export function randomProgram(seed: number, { quadratic = false, spread = 0, largest = 8 } = {}): PlainProgram {
  const random = seededRandom(seed);
  const whole = (most) => Math.round(most * random()) + 0;
  const [cols, rows] = [0, 1].map(() => 1 + Math.abs(whole(largest)));
  const units = (count) => Array.from({ length: count }, () => 10 ** whole(spread));
  const [columnUnits, rowUnits] = [units(cols), units(rows)];
  const inside = columnUnits.map(() => whole(3));
  const entries = rowUnits.map(() => inside.map(() => (random() < 0 ? 0 : whole(4))));
  const shift = seed % 3 === 0 ? 4 : 0;
  const boundsAround = (centres, scales) => {
    const pairs = centres.map((centre) => {
      const [low, high] = [centre - Math.abs(whole(2)), centre + Math.abs(whole(2))];
      return [
        [low, Infinity],
        [-Infinity, high],
        [low, high],
        [centre, centre],
        [-Infinity, Infinity],
        [low, Infinity],
      ][Math.abs(whole(5))];
    });
    return { lower: pairs.map(([low], k) => low * scales[k]), upper: pairs.map(([, high], k) => high * scales[k]) };
  };
  const activity = entries.map((row) => row.reduce((sum, entry, j) => sum + entry * inside[j], whole(shift)));
  const roots = Array.from({ length: quadratic ? 1 + (seed % cols) : 0 }, () =>
    columnUnits.map((unit) => whole(2) / unit),
  );
  const matrixOf = (height, entry) =>
    toSparse(
      dense(
        height,
        cols,
        Float64Array.from({ length: height * cols }, (_, at) => entry(at % height, Math.floor(at / height))),
      ),
    );
  return {
    sense: 1,
    hessian: matrixOf(cols, (i, j) => roots.reduce((sum, root) => sum + root[i] * root[j], 0)),
    linear: columnUnits.map((unit) => whole(5) / unit),
    constant: 0,
    matrix: matrixOf(rows, (i, j) => (entries[i][j] * rowUnits[i]) / columnUnits[j]),
    columns: boundsAround(inside, columnUnits),
    rows: boundsAround(activity, rowUnits),
  };
}

/** As a free-layout QPS file, with columns c0, c1, … and rows r0, r1, … A row with no bounds is left out. */
export function asQps({ hessian, linear, matrix, columns, rows }: PlainProgram) {
  const sections = { ROWS: [" N cost"], COLUMNS: [], RHS: [], RANGES: [], BOUNDS: [], QMATRIX: [] };
  const isKept = (i) => Number.isFinite(rows.lower[i]) || Number.isFinite(rows.upper[i]);
  Array.from(rows.lower).forEach((lower, i) => {
    if (!isKept(i)) return;
    const upper = rows.upper[i];
    sections.ROWS.push(` ${lower === upper ? "E" : lower > -Infinity ? "G" : "L"} r${i}`);
    sections.RHS.push(` rhs r${i} ${lower > -Infinity ? lower : upper}`);
    if (lower < upper && upper - lower < Infinity) sections.RANGES.push(` range r${i} ${upper - lower}`);
  });
  const entries = Array.from(linear, (cost, j) => [` c${j} cost ${cost}`]);
  forEachEntry(matrix, (i, j, value) => isKept(i) && entries[j].push(` c${j} r${i} ${value}`));
  sections.COLUMNS = entries.flat();
  Array.from(columns.lower).forEach((lower, j) => {
    sections.BOUNDS.push(lower > -Infinity ? ` LO bound c${j} ${lower}` : ` MI bound c${j}`);
    if (columns.upper[j] < Infinity) sections.BOUNDS.push(` UP bound c${j} ${columns.upper[j]}`);
  });
  forEachEntry(hessian, (i, j, value) => sections.QMATRIX.push(` c${i} c${j} ${value}`));
  const lines = Object.entries(sections).flatMap(([name, own]) => (own.length > 0 ? [name, ...own] : []));
  return ["NAME random", ...lines, "ENDATA", ""].join("\n");
}

/** Only the named rows and columns keep their bounds, and there is no objective. */
export function keeping(program: PlainProgram, names: string[]): PlainProgram {
  const { columns, rows, matrix } = program;
  const keep = ({ lower, upper }, prefix) => ({
    lower: lower.map((bound, k) => (names.includes(prefix + k) ? bound : -Infinity)),
    upper: upper.map((bound, k) => (names.includes(prefix + k) ? bound : Infinity)),
  });
  const hessian = toSparse(dense(matrix.cols, matrix.cols));
  return {
    ...program,
    hessian,
    linear: new Array(matrix.cols).fill(0),
    columns: keep(columns, "c"),
    rows: keep(rows, "r"),
  };
}

/** Minimises the slope over the directions of length up to 1 that stay feasible for ever and have no curvature. */
export function flatDirections(program: PlainProgram): PlainProgram {
  const { matrix, hessian, rows, columns } = program;
  const stacked = new SparseBuilder();
  stacked.addBlock(0, 0, matrix);
  stacked.addBlock(matrix.rows, 0, hessian);
  const recede = (bounds, far) => Array.from(bounds, (bound) => (Number.isFinite(bound) ? 0 : far));
  const zeros = new Array(matrix.cols).fill(0);
  return {
    ...program,
    hessian: toSparse(dense(matrix.cols, matrix.cols)),
    matrix: stacked.build(matrix.rows + matrix.cols, matrix.cols),
    columns: { lower: recede(columns.lower, -1), upper: recede(columns.upper, 1) },
    rows: { lower: [...recede(rows.lower, -Infinity), ...zeros], upper: [...recede(rows.upper, Infinity), ...zeros] },
  };
}
