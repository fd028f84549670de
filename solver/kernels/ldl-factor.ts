import { NONE, Numbers } from "./support/views";
import { Factor } from "./ldl/factor";
import { subtractMultiple, subtractProduct } from "./ldl/update";

/** A panel is factored this many columns at a time. */
const STRIP = 8;
/** Single columns are gathered this many at a time, for a supernode up to this height whose panel each covers to this share. */
const BATCH = 32;
const TALLEST_BATCH = 1024;
const BATCHED_SHARE = 0.3;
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
  factor.productsUsed = 0;
}

/** Left-looking: factors supernodes from `first` on until about `flops` are spent, and returns the next one. */
export function ldlFactorSome(record: usize, first: i32, flops: f64): i32 {
  const factor = changetype<Factor>(record);
  let s = first;
  for (let spent = 0.0; s < factor.supernodeCount && spent < flops; s++) {
    if (factor.waiting[s] != NONE) spent += applyUpdates(factor, s);
    if (factor.isShort(s)) {
      eliminateShort(factor, s);
      spent += 100;
    } else {
      factorPanel(factor, s);
      awaitRow(factor, s, factor.width(s));
    }
  }
  return s;
}

/** How many numbers `batch` must hold. */
export function ldlBatchLength(size: i32): i32 {
  return BATCH * (BATCH + min(size, TALLEST_BATCH));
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

function eliminateShort(factor: Factor, s: i32): void {
  const column = factor.panel(s);
  const values = factor.values;
  const places = factor.placeOfProduct;
  let used = factor.productsUsed;
  divideByPivot(factor, s, 0, column);
  for (let j = 1, height = factor.height(s); j < height; j++) {
    const scale = column[0] * column[j];
    for (let i = j; i < height; i++, used++) values[places[used]] -= scale * column[i];
  }
  factor.productsUsed = used;
}

/** Subtracts the shares of all supernodes that wait for s, and returns the operations that it took. */
function applyUpdates(factor: Factor, s: i32): f64 {
  const height = factor.height(s);
  const width = factor.width(s);
  const places = factor.placeOfRow;
  for (let i = 0, rows = factor.rowsOf(s); i < height; i++) places[rows[i]] = i;
  const whole = f64(width) * f64(2 * height - width);
  const leastBatched = width >= STRIP && height <= TALLEST_BATCH ? BATCHED_SHARE * whole : Infinity;
  let spent = 0.0;
  let batched = 0;
  for (let source = factor.waiting[s]; source != NONE;) {
    const next = factor.nextWaiting[source];
    const rows = factor.rowsOf(source);
    const end = factor.height(source);
    const from = factor.rowsUsed[source];
    let to = from + 1;
    for (const last = factor.firstColumn[s + 1]; to < end && rows[to] < last;) to++;
    const flops = f64(to - from) * f64(2 * end - from - to);
    if (factor.width(source) > 1 || flops < leastBatched) applyUpdate(factor, source, from, to, s);
    else addToBatch(factor, source, from, batched++, height);
    if (batched == BATCH) {
      applyBatch(factor, batched, s);
      batched = 0;
    }
    spent += f64(factor.width(source)) * flops;
    awaitRow(factor, source, to);
    source = next;
  }
  if (batched > 0) applyBatch(factor, batched, s);
  return spent;
}

/** Column k of the batch has its pivot in row k, and after BATCH rows those of the target. */
function addToBatch(factor: Factor, source: i32, from: i32, k: i32, height: i32): void {
  const rows = factor.rowsOf(source);
  const panel = factor.panel(source);
  const places = factor.placeOfRow;
  const column = factor.batch.from(k * (BATCH + height) + BATCH);
  column[k - BATCH] = panel[0];
  for (let i = 0; i < height; i++) column[i] = 0;
  for (let i = from, end = factor.height(source); i < end; i++) column[places[rows[i]]] = panel[i];
}

function applyBatch(factor: Factor, depth: i32, s: i32): void {
  const height = factor.height(s);
  for (let i = 0; i < height; i++) factor.targetRows[i] = i;
  subtractProduct(factor, factor.batch, BATCH + height, depth, BATCH, factor.width(s), factor.panel(s), height);
}

/** Subtracts a finished supernode's share from supernode s, whose columns are its rows from `from` up to `to`. */
function applyUpdate(factor: Factor, source: i32, from: i32, to: i32, s: i32): void {
  const rows = factor.rowsOf(source);
  const height = factor.height(source);
  const depth = factor.width(source);
  const panel = factor.panel(source);
  const target = factor.panel(s);
  const targetHeight = factor.height(s);
  const places = factor.placeOfRow;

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
