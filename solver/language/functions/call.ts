import { ABANDONED, type Evaluator } from "../evaluate/evaluator";
import type { Call } from "../syntax/tree";
import { colsOf, rowsOf, scalar, type Value } from "../values/value";
import { diag, diff, dot, sum, trace } from "./affine";
import type { FunctionName } from "./catalog";
import { elementary, extreme, eye, ones, zeros } from "./constants";
import { type Implementation, Invocation } from "./invocation";
import { load } from "./load";
import { rand, randn } from "./random";
import { center, cov, standardize } from "./statistics";
import { logDet, quadForm } from "./symmetric-terms";
import { groupNorm, huber, plainTerm } from "./term-calls";

function extent(measure: (value: Value) => number): Implementation {
  return (invocation) => scalar(measure(invocation.evaluator.evaluate(invocation.node("e"))));
}

const IMPLEMENTATIONS: Record<FunctionName, Implementation> = {
  sum_squares: plainTerm({ atom: "square" }),
  quad_form: quadForm,
  norm1: plainTerm({ atom: "abs" }),
  norm2: plainTerm({ atom: "norm2" }),
  norm_inf: plainTerm({ atom: "norm_inf" }),
  group_norm: groupNorm,
  nuclear_norm: plainTerm({ atom: "nuclear_norm" }, { parameter: "E" }),
  log_det: logDet,
  abs: plainTerm({ atom: "abs" }, { entrywise: true }),
  pos: plainTerm({ atom: "pos" }, { entrywise: true }),
  logistic: plainTerm({ atom: "logistic" }, { entrywise: true }),
  huber,
  ...{ sum, dot, trace, diag, diff },
  rows: extent(rowsOf),
  cols: extent(colsOf),
  ...{ ones, zeros, eye },
  sqrt: elementary(Math.sqrt, "For the root of a sum of squares, write norm2(e)."),
  exp: elementary(Math.exp, "For log(1 + exp(e)), write logistic(e)."),
  log: elementary(Math.log, "For the logarithm of a scalar variable t, write log_det(t)."),
  max: extreme(Math.max),
  min: extreme(Math.min),
  ...{ center, standardize, cov, rand, randn, load },
};

export function evaluateCall(call: Call, evaluator: Evaluator): Value {
  const matched = evaluator.document.calls.get(call);
  if (!matched) throw ABANDONED;
  return IMPLEMENTATIONS[matched.name](new Invocation(call, matched, evaluator));
}
