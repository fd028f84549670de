"""Prints the best seconds of a few calls of each dense kernel. Argument: the order."""
import json
import sys
import timeit

import numpy as np

order = int(sys.argv[1])
a, b = np.random.rand(2, order, order) - 0.5
definite = a.T @ a + np.eye(order)
calls = {"product": lambda: a @ b, "gram": lambda: a.T @ a, "factor": lambda: np.linalg.cholesky(definite)}
print(json.dumps({name: min(timeit.repeat(call, number=1, repeat=5)) for name, call in calls.items()}))
