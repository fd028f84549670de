import { NONE, Numbers } from "./support/views";
import { Factor } from "./ldl/factor";
import { subtractMultiple, subtractProduct } from "./ldl/update";

/** A panel is factored this many columns at a time. */
const STRIP = 8;
/** A column with at most this many entries costs less to apply at once than to find again for each of them. */
const SHORT_COLUMN = 4;
/** A pivot below this share of the sizes of what went into it is rounding noise. */
const NOISE = 2e-16;
/** The share that replaces it: large enough that the column it divides does not amplify the noise. */
const REPLACEMENT = 1e-8;

/** Starts a factorisation of the matrix with these entries. */
export function ldlLoad(record: usize, entries: usize): void {
  const factor = changetype<Factor>(record);
  const values = factor.values;
  const places = factor.placeOfEntry;
  const source = changetype<Numbers>(entries);
  memory.fill(values.address(0), 0, usize(factor.valueStart[factor.supernodeCount]) << 3);
  memory.fill(factor.permuted.address(0), 0, usize(factor.size) << 3);
  for (let k = 0, count = factor.matrixEntries; k < count; k++) values[places[k]] = source[k];
  for (let s = 0; s < factor.supernodeCount; s++) factor.waiting[s] = NONE;
  factor.regularised = 0;
}

/** Left-looking: factors supernodes from `first` on until about `flops` are spent, and returns the next one. */
export function ldlFactorSome(record: usize, first: i32, flops: f64): i32 {
  const factor = changetype<Factor>(record);
  let s = first;
  for (let spent = 0.0; s < factor.supernodeCount && spent < flops; s++) {
    const rows = factor.rowsOf(s);
    const places = factor.placeOfRow;
    for (let i = 0, height = factor.height(s); i < height; i++) places[rows[i]] = i;
    for (let source = factor.waiting[s]; source != NONE;) {
      const next = factor.nextWaiting[source];
      spent += applyUpdate(factor, source, s);
      source = next;
    }
    factorPanel(factor, s);
    if (factor.width(s) == 1 && factor.height(s) <= SHORT_COLUMN) updateAtOnce(factor, s);
    else awaitRow(factor, s, factor.width(s));
  }
  return s;
}

export function ldlRegularised(record: usize): i32 {
  return changetype<Factor>(record).regularised;
}

function awaitRow(factor: Factor, s: i32, rowsUsed: i32): void {
  if (rowsUsed == factor.height(s)) return;
  const target = factor.supernodeOf[factor.rowsOf(s)[rowsUsed]];
  factor.rowsUsed[s] = rowsUsed;
  factor.nextWaiting[s] = factor.waiting[target];
  factor.waiting[target] = s;
}

function updateAtOnce(factor: Factor, source: i32): void {
  const rows = factor.rowsOf(source);
  const panel = factor.panel(source);
  for (let j = 1, height = factor.height(source); j < height; j++) {
    const s = factor.supernodeOf[rows[j]];
    const diagonal = rows[j] - factor.firstColumn[s];
    const column = factor.panel(s).from(diagonal * factor.height(s));
    const scale = panel[0] * panel[j];
    column[diagonal] -= scale * panel[j];
    for (let i = j + 1; i < height; i++) column[factor.placeIn(s, rows[i])] -= scale * panel[i];
  }
}

/** Subtracts a finished supernode's share from supernode s, and returns the operations that it took. */
function applyUpdate(factor: Factor, source: i32, s: i32): f64 {
  const rows = factor.rowsOf(source);
  const height = factor.height(source);
  const depth = factor.width(source);
  const panel = factor.panel(source);
  const target = factor.panel(s);
  const targetHeight = factor.height(s);
  const places = factor.placeOfRow;
  const from = factor.rowsUsed[source];
  let to = from + 1;
  for (const end = factor.firstColumn[s + 1]; to < height && rows[to] < end;) to++;

  if (depth == 1) {
    for (let j = from; j < to; j++) {
      const column = target.from(places[rows[j]] * targetHeight);
      const scale = panel[0] * panel[j];
      for (let i = j; i < height; i++) column[places[rows[i]]] -= scale * panel[i];
    }
  } else {
    const targetRows = factor.targetRows;
    for (let i = from; i < height; i++) targetRows[i - from] = places[rows[i]];
    subtractProduct(factor, panel, height, depth, from, to - from, target, targetHeight);
  }
  awaitRow(factor, source, to);
  return 2 * f64(depth * (to - from)) * f64(height - from);
}

function factorPanel(factor: Factor, s: i32): void {
  const panel = factor.panel(s);
  const width = factor.width(s);
  const height = factor.height(s);
  for (let first = 0; first < width; first += STRIP) {
    const end = min(first + STRIP, width);
    if (first > 0) {
      const targetRows = factor.targetRows;
      for (let i = first; i < height; i++) targetRows[i - first] = i;
      subtractProduct(factor, panel, height, first, first, end - first, panel, height);
    }
    for (let j = first; j < end; j++) {
      const column = panel.from(j * height);
      for (let k = first; k < j; k++) {
        const earlier = panel.from(k * height);
        subtractMultiple(earlier[k] * earlier[j], earlier, column, j, height);
      }
      divideByPivot(factor, s, j, column);
    }
  }
}

function divideByPivot(factor: Factor, s: i32, j: i32, column: Numbers): void {
  const rows = factor.rowsOf(s);
  const sizes = factor.permuted;
  const index = rows[j];
  const sign = factor.signs[index];
  if (!(sign * column[j] > NOISE * sizes[index])) {
    const size = max(sizes[index], abs(column[j]));
    column[j] = sign * REPLACEMENT * (size > 0 ? size : 1);
    factor.regularised++;
  }
  const inverse = 1 / column[j];
  factor.inversePivots[index] = inverse;
  for (let i = j + 1, height = factor.height(s); i < height; i++) {
    const entry = column[i] * inverse;
    sizes[rows[i]] += abs(entry * column[i]);
    column[i] = entry;
  }
}
