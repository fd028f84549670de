import { BlockGram } from "../methods/paper/block-gram";
import type { Product } from "../methods/paper/products";
import { type LiveBlock, partOf } from "../methods/paper/live-block";
import { hessianBound } from "../methods/paper/smooth-part";
import { betaOf } from "../methods/paper/updates/choose-update";
import { axpy } from "../linalg/vector";
import { Missing, type OrMissing, type Quantity } from "./finding";
import { outsideTheProof } from "./scope";
import type { Subject } from "./subject";
import { eigenvaluesOf, LARGEST_SYMMETRIC_ORDER, normOf, NULL_SHARE } from "./symmetric";

/** Lanczos gives the least eigenvalue only as a difference from the largest, to about this share of that. */
const LANCZOS_RESOLUTION = 1e-3;

/** A block's ‖E_k‖², L_k‖A_k‖² and β_k. */
interface BlockNorms {
  live: LiveBlock;
  penalty: number;
  objective: number;
  beta: number;
}

export interface SweepConstants {
  gamma: OrMissing<number>;
  sigma: OrMissing<number>;
  normE: number;
  isExact: boolean;
}

/** γ of the descent (2.6), σ of (2.9) and ‖E‖. `fullRank` says which E_k have full column rank. */
export function sweepConstants(subject: Subject, fullRank: (boolean | null)[]): SweepConstants {
  const { iteration, rho, budget } = subject;
  const gramNorm = (gram: BlockGram): number =>
    gram.general.length === 0 ? gram.norm() : normOf(gram.size, polled(gram, budget.poll)).value;
  const norms = iteration.blocks.map((live) => ({
    live,
    penalty: gramNorm(live.penalty),
    objective: gramNorm(live.objective),
    beta: iteration.scheme.method === "proximal" ? betaOf(live, iteration.scheme.beta, rho) : NaN,
  }));
  const squaredNorm = normOf(iteration.x.length, curvature(subject, 1, 0));
  return {
    gamma: outsideTheProof(iteration.scheme) ?? gammaOf(subject, norms, fullRank),
    sigma: outsideTheProof(iteration.scheme) ?? sigmaOf(subject, norms),
    normE: Math.sqrt(Math.max(0, squaredNorm.value)),
    isExact: squaredNorm.isExact,
  };
}

function gammaOf(
  { iteration, rho, budget }: Subject,
  norms: BlockNorms[],
  fullRank: (boolean | null)[],
): OrMissing<number> {
  const { method } = iteration.scheme;
  if (method === "proximal") {
    const gamma = norms.reduce((least, k) => Math.min(least, k.beta - k.objective - rho * k.penalty), Infinity) / 2;
    return gamma > 0 ? gamma : new Missing("beta is not above every ν_k, so a sweep need not descend.");
  }
  if (fullRank.includes(false)) return 0;
  let least = Infinity;
  for (const { live, penalty } of norms) {
    const eigenvalue = leastEigenvalue(live.penalty, penalty, budget.poll);
    if (eigenvalue === undefined) {
      return new Missing(`${live.block.name} is too large for the least eigenvalue of its E_k'E_k to be resolved.`);
    }
    least = Math.min(least, eigenvalue);
  }
  // A μ-strongly convex function lies μ/2 · ‖Δ‖² above its minimum. Lemma 2.4 prints γ without this half.
  return (rho / 2) * least * (method === "jacobi" ? norms.length : 1);
}

function leastEigenvalue(gram: BlockGram, largest: number, poll: () => void): number | undefined {
  if (gram.general.length === 0) return gram.plain.reduce((least, entry) => Math.min(least, entry));
  const product = polled(gram, poll);
  if (gram.size <= LARGEST_SYMMETRIC_ORDER) return Math.max(0, eigenvaluesOf(gram.size, product)[0]);
  const mirrored = normOf(gram.size, (v, out) => {
    product(v, out);
    axpy(-largest, v, out);
  });
  return largest - mirrored.value > LANCZOS_RESOLUTION * largest ? largest - mirrored.value : undefined;
}

/** By the steps of (2.11); docs/stepsize.md derives the cases of proximal and jacobi. */
function sigmaOf({ iteration: { scheme }, rho }: Subject, norms: BlockNorms[]): number {
  let [c, before] = [0, 0];
  for (const { penalty, objective, beta } of norms) {
    if (scheme.method === "proximal") c = Math.max(c, Math.abs(1 - beta) + rho * Math.sqrt(penalty * before));
    else if (scheme.method === "jacobi") c = Math.max(c, 1 + objective + rho * penalty);
    else c = Math.max(c, 1 + objective + rho * Math.sqrt(penalty * (before + penalty)));
    before += penalty;
  }
  return (c + 1) * (scheme.method === "jacobi" ? norms.length : Math.sqrt(norms.length));
}

/** τ of the error bound (2.4), where a formula gives it. */
export function knownTau(subject: Subject): Quantity | undefined {
  const { iteration, rho, isAffine } = subject;
  const size = iteration.x.length;
  if (size > LARGEST_SYMMETRIC_ORDER) return undefined;
  const upper = eigenvaluesOf(size, curvature(subject, rho, 1));
  const floor = NULL_SHARE * size * upper[size - 1];
  if (isAffine) {
    const least = upper.find((eigenvalue) => eigenvalue > floor);
    return least === undefined ? undefined : { value: 1 / least, isExact: true };
  }
  const [mu] = iteration.blocks.every((live) => live.isQuadratic)
    ? upper
    : eigenvaluesOf(size, leastCurvature(subject));
  return mu > floor ? { value: (1 + upper[size - 1]) / mu, isExact: true } : undefined;
}

/** v ↦ (rho · E'E + share · ∇²g) · v */
export function curvature({ iteration, budget }: Subject, rho: number, share: 0 | 1): Product {
  return (v, out) => {
    budget.poll();
    iteration.curvatureTimes(rho, share, v, out);
  };
}

/** The logistic and Huber losses flatten out, so only the quadratic terms count towards strong convexity. */
function leastCurvature(subject: Subject): Product {
  const { blocks } = subject.iteration.form;
  const grams = blocks.map(({ g, size }) => {
    const quadratic = g.map((summand) => hessianBound(summand, subject.run.arena)).filter((bound) => bound.exact);
    return new BlockGram(size, quadratic, subject.run.arena);
  });
  const penalty = curvature(subject, subject.rho, 0);
  return (v, out) => {
    penalty(v, out);
    grams.forEach((gram, k) => gram.addTo(1, partOf(v, blocks[k]), partOf(out, blocks[k])));
  };
}

function polled(gram: BlockGram, poll: () => void): Product {
  return (v, out) => {
    poll();
    gram.addTo(1, v, out);
  };
}
