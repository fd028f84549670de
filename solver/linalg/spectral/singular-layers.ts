import { address, type Arena } from "../heap";
import { addProduct, columnMajor, setProduct, transposed, type View } from "../product";
import { kernels } from "../runtime";
import { SymmetricEigen } from "../symmetric-eigen";
import { addressOf, fill, norm2, normInf, scaleInto } from "../vector";
import { LeadingEigenpairs, type LeadingProblem } from "./leading-eigenpairs";
import { NormProof } from "./norm-proof";
import { unitScale } from "./unit-scale";

/** The first layer reaches down to this fraction of σ₁, which keeps every error near ε · σ₁ / FIRST_DEPTH. */
const FIRST_DEPTH = 1e-3;
/** No layer is deeper than this, well above the √ε where a Gram matrix's eigenvalues are all rounding. */
const MOST_DEPTH = 1e-6;
/** Singular values below this fraction of σ₁ count as zero. */
const NOISE = 1e-13;
/** The warm-started search ends at ‖A'u − σv‖ ≤ TOLERANCE · σ₁. */
const TOLERANCE = 1e-12;

/**
 * The singular values above a threshold, from eigendecompositions of the Gram matrix, which are several times faster
 * than an SVD. Squaring blurs a value σ by ε · σ₁² / σ, so only the large ones are taken: their part is subtracted from
 * the matrix itself, and the remainder, now of a small norm, gives the next layer.
 *
 * If the last call found few values, the first layer comes from a warm-started search instead. `NormProof`
 * then shows that the remainder is below the threshold, or else further layers follow as usual.
 */
export class SingularLayers {
  /** Falling, up to rounding between layers. Those not found are 0. */
  readonly values: Float64Array;
  private readonly height: number;
  private readonly width: number;
  /** What is left of the matrix, scaled, and transposed if it is wide. */
  private readonly remainder: Float64Array;
  /** −R'R for the remainder R, negated so that the largest singular values come first. */
  private readonly gram: Float64Array;
  private readonly images: number;
  private readonly eigen: SymmetricEigen;
  private readonly proof: NormProof;
  private readonly leading: LeadingEigenpairs;
  private readonly problem: LeadingProblem;
  // Of the call under way, in the remainder's scale.
  private scale = 1;
  private threshold = 0;
  private found = 0;
  private out?: Float64Array;

  constructor(
    private readonly rows: number,
    private readonly cols: number,
    arena: Arena,
  ) {
    const height = (this.height = Math.max(rows, cols));
    const width = (this.width = Math.min(rows, cols));
    this.values = arena.vector(width);
    this.remainder = arena.vector(height * width);
    const images = arena.vector(height * width);
    this.images = address(images);
    this.gram = arena.vector(width * width);
    this.eigen = new SymmetricEigen(width, arena);
    this.proof = new NormProof(width, images, arena);
    this.leading = new LeadingEigenpairs(width, arena);
    this.problem = {
      apply: (count, x, out) => {
        const shape = { rows: width, cols: count, depth: height };
        setProduct(shape, 1, transposed(this.view()), this.multiply(count, x), out);
      },
      budget: (width * width) / height,
      floor: 0,
      cutoff: (largest) => Math.max(this.threshold ** 2, FIRST_DEPTH ** 2 * largest),
      tolerance: (value, largest) => TOLERANCE * Math.sqrt(value * largest),
    };
  }

  /**
   * Finds the singular values above the threshold. If `out` is given, it gets U · (Σ − threshold)₊ · V'. Everything is
   * NaN if an entry is not finite. With a `reduction`, a warm start's error is only cut to that fraction, and nothing
   * proves that no value was missed.
   */
  decompose(matrix: Float64Array, threshold: number, out?: Float64Array, reduction = 0): void {
    const { rows, cols, remainder, values } = this;
    const start = addressOf(matrix, rows * cols);
    if (rows < cols) kernels().transposeDense(rows, cols, start, address(remainder));
    else kernels().scaleInto(rows * cols, 1, start, address(remainder));
    this.scale = unitScale(normInf(remainder));
    const blank = Number.isNaN(this.scale) ? NaN : 0;
    fill(blank, values);
    if (out) fill(blank, out);
    if (Number.isNaN(blank)) return;

    scaleInto(this.scale, remainder, remainder);
    this.threshold = threshold * this.scale;
    this.found = 0;
    this.out = out;
    this.peelLayers(reduction);
    scaleInto(1 / this.scale, values, values);
  }

  private peelLayers(reduction: number): void {
    const { values, leading, proof, remainder, threshold, width, height } = this;
    const warmCount = leading.search(this.problem, reduction);
    if (warmCount !== undefined) {
      for (let j = 0; j < warmCount; j++) values[j] = Math.sqrt(leading.values[j]);
      // The search does not look below its layer, so it is taken on trust only if the next value is known to be small.
      const trusted = reduction > 0 && leading.values[warmCount] < threshold ** 2 && threshold > MOST_DEPTH * values[0];
      this.peel(warmCount, leading.vectors, !trusted);
      if (trusted) return;
    }
    // The Frobenius norm bounds the spectral one, and settles most cases of exactly low rank.
    for (let layer = 0; norm2(remainder) > Math.max(threshold, NOISE * values[0]); layer++) {
      const likelyDone = layer === 0 && warmCount !== undefined && threshold > 0;
      if (likelyDone && proof.covers(remainder, threshold)) return;
      setProduct(
        { rows: width, cols: width, depth: height, lower: true },
        -1,
        transposed(this.view()),
        this.view(),
        address(this.gram),
      );
      if (likelyDone && proof.proves(remainder, this.gram, threshold)) return;
      if (!this.peelFromGram(layer === 0)) return;
    }
  }

  /** Takes the layer that the Gram matrix resolves, and says whether another may lie below it. */
  private peelFromGram(restart: boolean): boolean {
    const { eigen, values, found, width } = this;
    eigen.begin(this.gram);
    const top = Math.sqrt(-eigen.eigenvalues[0]);
    const largest = Math.max(top, values[0]);
    const bottom = top * Math.max(MOST_DEPTH, (FIRST_DEPTH * top) / largest);
    const least = Math.max(this.threshold, NOISE * largest);
    let count = 0;
    for (; found + count < width && -eigen.eigenvalues[count] > Math.max(bottom, least) ** 2; count++) {
      values[found + count] = Math.sqrt(-eigen.eigenvalues[count]);
    }
    const goesOn = bottom > least && count > 0 && found + count < width;

    const followed = restart ? Math.max(0, this.leading.widthFor(found + count) - found) : 0;
    const needsVectors = goesOn || this.out !== undefined;
    const vectors = eigen.finishVectors(0, Math.max(followed, needsVectors ? count : 0));
    if (restart) this.leading.restart(followed > 0 ? found : 0, followed, vectors);
    if (needsVectors) this.peel(count, vectors, goesOn);
    return goesOn;
  }

  /** Takes the next `count` values, with their right vectors V: the layer is (R · V) · V'. */
  private peel(count: number, vectors: number, subtract: boolean): void {
    const { rows, cols, height, width, out } = this;
    const left = this.multiply(count, vectors);
    const right = columnMajor(vectors, width);
    if (subtract) addProduct({ rows: height, cols: width, depth: count }, -1, left, transposed(right), this.view());
    if (out) {
      for (let j = 0, column = left.start; j < count; j++, column += 8 * height) {
        kernels().scaleInto(height, 1 - this.threshold / this.values[this.found + j], column, column);
      }
      const result = columnMajor(addressOf(out, rows * cols), rows);
      const wide = rows < cols;
      addProduct(
        { rows, cols, depth: count },
        1 / this.scale,
        wide ? right : left,
        transposed(wide ? left : right),
        result,
      );
    }
    this.found += count;
  }

  /** R · X, valid until the next call. */
  private multiply(count: number, x: number): View {
    const { height, width } = this;
    setProduct({ rows: height, cols: count, depth: width }, 1, this.view(), columnMajor(x, width), this.images);
    return columnMajor(this.images, height);
  }

  private view(): View {
    return columnMajor(address(this.remainder), this.height);
  }
}
