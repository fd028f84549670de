"""Lin, Chen and Ma's inexact augmented Lagrangian method for |L|_* + lambda |M - L|_1.

Arguments: M.npy, lambda, tolerance.
"""
import json
import sys
import time

import numpy as np

M, weight, tolerance = np.load(sys.argv[1]), float(sys.argv[2]), float(sys.argv[3])
started = time.perf_counter()
largest = np.linalg.norm(M, 2)
dual = M / max(largest, np.abs(M).max() / weight)
penalty = 1.25 / largest
low_rank = np.zeros_like(M)
for _ in range(1000):
    rest = M - low_rank + dual / penalty
    errors = rest - np.clip(rest, -weight / penalty, weight / penalty)
    left, values, right = np.linalg.svd(M - errors + dual / penalty, full_matrices=False)
    rank = np.count_nonzero(values > 1 / penalty)
    low_rank = (left[:, :rank] * (values[:rank] - 1 / penalty)) @ right[:rank]
    residual = M - low_rank - errors
    if np.linalg.norm(residual) <= tolerance * np.linalg.norm(M):
        break
    dual += penalty * residual
    penalty = min(1.5 * penalty, 1.25e7 / largest)
print(json.dumps({"seconds": time.perf_counter() - started, "points": [low_rank.tolist()]}))
