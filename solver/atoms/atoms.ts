import type { AtomCall } from "../model/problem";
import type { Atom } from "./atom";
import { abs } from "./functions/abs";
import { huber } from "./functions/huber";
import { logDet } from "./functions/log-det";
import { logistic } from "./functions/logistic";
import { normInf } from "./functions/norm-inf";
import { norm2 } from "./functions/norm2";
import { nuclearNorm } from "./functions/nuclear-norm";
import { pos } from "./functions/pos";
import { quadForm } from "./functions/quad-form";
import { square } from "./functions/square";

/** Every function of variables that is not affine. */
export const ATOMS: readonly Atom[] = [
  abs,
  huber,
  logDet,
  logistic,
  norm2,
  normInf,
  nuclearNorm,
  pos,
  quadForm,
  square,
];

const BY_NAME = new Map(ATOMS.map((atom) => [atom.name, atom]));

export function atomOf({ atom: name }: AtomCall): Atom {
  const atom = BY_NAME.get(name);
  if (!atom) throw new Error(`There is no atom called ${name}.`);
  return atom;
}
