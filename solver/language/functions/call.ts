import { ATOMS } from "../../atoms/atoms";
import { ABANDONED } from "../evaluate/abandoned";
import type { Evaluator } from "../evaluate/evaluator";
import { extentOf } from "../labels/attach";
import type { Dimension } from "../labels/axis";
import type { Call } from "../syntax/tree";
import type { Item } from "../tables/table";
import { scalar } from "../values/value";
import { conv, cumsum, diag, diff, dot, kron, reshape, trace, vec } from "./affine";
import { callOf, sumOfResults } from "./atom-calls";
import type { FunctionName, OwnFunctionName } from "./catalog";
import { elementary, eye, ones, zeros } from "./constants";
import { extreme } from "./extremes";
import { type Implementation, Invocation } from "./invocation";
import { load, table } from "./load";
import { chol, inv, pinv, sqrtm } from "./matrices";
import { groupNorm, norm, tv } from "./norms";
import { power } from "./powers";
import { matrixFrac, quadForm } from "./quadratic-forms";
import { folds, rand, randn } from "./random";
import { center, cov, median, standardize, std } from "./statistics";
import { mean, sum } from "./sums";
import { complete, drop, dummies, fill, labels } from "./tables";

function extent(dimension: Dimension): Implementation {
  return (invocation) => {
    const item = invocation.item("e");
    const [count, counts] = [scalar(extentOf(item, dimension)), item.axes?.[dimension]];
    return counts ? { ...count, counts } : count;
  };
}

function powerCall(invocation: Invocation): Item {
  const { call, evaluator } = invocation;
  const nodes = [invocation.node("e"), invocation.node("p")];
  return power(evaluator.evaluateAll(nodes), call, nodes, evaluator);
}

const OWN: Record<OwnFunctionName, Implementation> = {
  sum_squares: (invocation) => sumOfResults(invocation, "square"),
  norm1: (invocation) => sumOfResults(invocation, "abs"),
  ...{ norm, group_norm: groupNorm, tv, max: extreme("max"), min: extreme("min") },
  ...{ sum, mean, dot, trace, diag, diff, cumsum, conv, kron, vec, reshape },
  ...{ rows: extent(0), cols: extent(1), ones, zeros, eye },
  ...{ sin: elementary(Math.sin), cos: elementary(Math.cos), sign: elementary(Math.sign) },
  ...{ inv, pinv, chol, sqrtm, std, median, center, standardize, cov, rand, randn, folds },
  ...{ load, table, drop, fill, complete, dummies, labels },
};

const IMPLEMENTATIONS: Record<FunctionName, Implementation> = {
  ...Object.fromEntries(ATOMS.map((atom) => [atom.name, callOf(atom)])),
  // These choose among atoms, or match a matrix to a vector by label.
  ...{ power: powerCall, quad_form: quadForm, matrix_frac: matrixFrac },
  ...OWN,
};

export function evaluateCall(call: Call, evaluator: Evaluator): Item {
  const matched = evaluator.document.calls.get(call);
  if (!matched) throw ABANDONED;
  return IMPLEMENTATIONS[matched.name](new Invocation(call, matched, evaluator));
}
