import type { AtomCall } from "../model/problem";
import type { Atom } from "./atom";
import { ballAtom } from "./ball";
import { abs } from "./functions/abs";
import { entr } from "./functions/entr";
import { exp } from "./functions/exp";
import { geoMean } from "./functions/geo-mean";
import { huber } from "./functions/huber";
import { invPos } from "./functions/inv-pos";
import { klDiv } from "./functions/kl-div";
import { lambdaMax } from "./functions/lambda-max";
import { lambdaMin } from "./functions/lambda-min";
import { log } from "./functions/log";
import { logDet } from "./functions/log-det";
import { logSumExp } from "./functions/log-sum-exp";
import { logistic } from "./functions/logistic";
import { matrixFrac } from "./functions/matrix-frac";
import { max } from "./functions/max";
import { maximum } from "./functions/maximum";
import { min } from "./functions/min";
import { minimum } from "./functions/minimum";
import { neg } from "./functions/neg";
import { norm } from "./functions/norm";
import { normInf } from "./functions/norm-inf";
import { norm2 } from "./functions/norm2";
import { nuclearNorm } from "./functions/nuclear-norm";
import { pos } from "./functions/pos";
import { power } from "./functions/power";
import { quadForm } from "./functions/quad-form";
import { quadOverLin } from "./functions/quad-over-lin";
import { relEntr } from "./functions/rel-entr";
import { runningSums } from "./functions/running-sums";
import { sigmaMax } from "./functions/sigma-max";
import { sqrt } from "./functions/sqrt";
import { square } from "./functions/square";
import { sumLargest } from "./functions/sum-largest";
import { sumSmallest } from "./functions/sum-smallest";
import { trInv } from "./functions/tr-inv";
import { squaredHinge } from "./squared-hinge";

/** Every function of variables that is not affine. */
export const ATOMS: readonly Atom[] = [
  abs,
  entr,
  exp,
  geoMean,
  huber,
  invPos,
  klDiv,
  lambdaMax,
  lambdaMin,
  log,
  logDet,
  logSumExp,
  logistic,
  matrixFrac,
  max,
  maximum,
  min,
  minimum,
  neg,
  norm,
  normInf,
  norm2,
  nuclearNorm,
  pos,
  power,
  quadForm,
  quadOverLin,
  relEntr,
  sigmaMax,
  sqrt,
  square,
  sumLargest,
  sumSmallest,
  trInv,
];

const BALLS = ATOMS.flatMap((atom) => ballAtom(atom) ?? []);
const BY_NAME = new Map([...ATOMS, ...BALLS, runningSums, squaredHinge].map((atom) => [atom.name, atom]));

export function atomOf({ atom: name }: AtomCall): Atom {
  const atom = BY_NAME.get(name);
  if (!atom) throw new Error(`There is no atom called ${name}.`);
  return atom;
}

export function hasDomain(call: AtomCall): boolean {
  const atom = atomOf(call);
  return atom.parameters.some((_, index) => atom.domain?.(call, index));
}
