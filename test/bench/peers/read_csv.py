"""pandas' read_csv with its defaults.

Argument: the file.
"""
import json
import sys
import time

import pandas as pd

started = time.perf_counter()
table = pd.read_csv(sys.argv[1])
print(json.dumps({"seconds": time.perf_counter() - started, "rows": len(table)}))
