"""Minimises |Ax - b|^2 / 2 + lambda |x|_1. Arguments: A.npy, b.npy, lambda, tolerance."""
import json
import sys
import time

import numpy as np
from sklearn.linear_model import Lasso

A, b = np.load(sys.argv[1]), np.load(sys.argv[2])
rows, cols = A.shape
model = Lasso(
    alpha=float(sys.argv[3]) / rows,
    tol=float(sys.argv[4]),
    precompute=rows > cols,
    fit_intercept=False,
    copy_X=False,
    max_iter=100_000,
)
started = time.perf_counter()
model.fit(A, b)
print(json.dumps({"seconds": time.perf_counter() - started, "points": [model.coef_.tolist()]}))
