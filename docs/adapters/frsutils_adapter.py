"""frsutils under test: reffr check -- python frsutils_adapter.py

It gives each row's degree in its own class alone, so that is judged as the consistence degree.
"""

import json
import sys

import numpy as np
from frsutils import compute_approximations

OPERATORS = {"implicator": "lukasiewicz", "aggregate": "minimum"}

for line in sys.stdin:
    request = json.loads(line)
    if request["type"] == "start":
        answers = ["consistence", "dependency"]
        answer = {"protocol": 1, "answers": answers, "without": ["alpha"], **OPERATORS}
    else:
        result = compute_approximations(
            np.array(request["values"]),
            np.array(request["labels"]),
            model="itfrs",
            similarity="linear",
            similarity_tnorm=OPERATORS["aggregate"],
            lb_implicator_name=OPERATORS["implicator"],
        )
        answer = {
            "id": request["id"],
            "consistence": result.lower.tolist(),
            "dependency": float(result.positive_region.mean()),
        }
    print(json.dumps(answer), flush=True)
