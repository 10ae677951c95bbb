"""fuzzy-rough-learn's FRFS under test, with its defaults.

reffr check -- python frlearn_frfs_adapter.py
"""

import json
import sys

import numpy as np
from frlearn.feature_preprocessors import FRFS

DECLARED = {
    "protocol": 1,
    "answers": ["table_reduct"],
    "similarity": "sigma",
    "ddof": 0,
    "aggregate": "lukasiewicz",
    "scales": True,
    "weights": "sigmoid",
    "among": "all",
}

for line in sys.stdin:
    request = json.loads(line)
    if request["type"] == "start":
        answer = DECLARED
    else:
        model = FRFS()(np.array(request["values"]), np.array(request["labels"]))
        answer = {"id": request["id"], "table_reduct": np.flatnonzero(model.selection).tolist()}
    print(json.dumps(answer), flush=True)
