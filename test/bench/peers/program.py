"""Solves the LP or QP on standard input with native HiGHS or Clarabel, on one thread. Building its input is not timed."""
import json, sys, time
import numpy as np, scipy.sparse as sp

solver, given = sys.argv[1], json.load(sys.stdin)
tolerance, limit = given["limits"]["tolerance"], given["limits"]["time_limit"]
P, A = (sp.csc_matrix((m["values"], m["rowIndex"], m["columnStart"]), shape=(m["rows"], m["cols"]), dtype=float)
        for m in (given["hessian"], given["matrix"]))
cost, n = np.array(given["linear"], float), A.shape[1]
lower, upper = (np.array(given["columns"][side] + given["rows"][side], float) for side in ("lower", "upper"))


def by_highs():
    """It keeps its own feasibility tolerances of 1e-7."""
    import highspy
    model, highs = highspy.HighsModel(), highspy.Highs()
    lp, hessian, triangle = model.lp_, model.hessian_, sp.tril(P).tocsc()
    lp.num_row_, lp.num_col_ = A.shape
    lp.col_cost_, lp.col_lower_, lp.col_upper_, lp.row_lower_, lp.row_upper_ = cost, lower[:n], upper[:n], lower[n:], upper[n:]
    lp.a_matrix_.start_, lp.a_matrix_.index_, lp.a_matrix_.value_ = A.indptr, A.indices, A.data
    if P.nnz:
        hessian.dim_, hessian.start_, hessian.index_, hessian.value_ = n, triangle.indptr, triangle.indices, triangle.data
    for option, value in dict(output_flag=False, threads=1, time_limit=float(limit)).items():
        highs.setOptionValue(option, value)
    start = time.perf_counter()
    highs.passModel(model), highs.run()
    return time.perf_counter() - start, highs.getModelStatus().name, highs.getSolution().col_value


def by_clarabel():
    import clarabel
    rows, equal = sp.vstack([sp.eye(n), A]).tocsr(), lower == upper
    above, below = np.isfinite(upper) & ~equal, np.isfinite(lower) & ~equal
    matrix, right = sp.vstack([rows[equal], rows[above], -rows[below]]).tocsc(), np.r_[upper[equal], upper[above], -lower[below]]
    cones = [clarabel.ZeroConeT(int(equal.sum())), clarabel.NonnegativeConeT(int(above.sum() + below.sum()))]
    settings, triangle = clarabel.DefaultSettings(), sp.triu(P).tocsc()
    settings.verbose, settings.max_threads, settings.time_limit = False, 1, limit
    settings.tol_feas = settings.tol_gap_abs = settings.tol_gap_rel = tolerance
    start = time.perf_counter()
    result = clarabel.DefaultSolver(triangle, cost, matrix, right, cones, settings).solve()
    return time.perf_counter() - start, str(result.status), result.x


STATUSES = dict(kOptimal="solved", kInfeasible="infeasible", kUnbounded="unbounded",
                Solved="solved", PrimalInfeasible="infeasible", DualInfeasible="unbounded")
seconds, status, x = dict(highs=by_highs, clarabel=by_clarabel)[solver]()
print(json.dumps(dict(status=STATUSES.get(status, status), seconds=seconds, x=list(x) if STATUSES.get(status) == "solved" else [])))
