"""frsutils' OWA model under test, with its defaults: reffr check -- python frsutils_owa_adapter.py

It gives each row's degrees in its own class alone. But it leaves the row itself out of them, so for
the degrees in another class we move the row there. That takes many calls, so the tables stay small.
"""

import json
import sys

import numpy as np
from frsutils import compute_approximations

DECLARED = {
    "protocol": 1,
    "answers": ["lower", "upper", "dependency"],
    "implicator": "lukasiewicz",
    "weights": "linear",
    "among": "others",
    "max_rows": 24,
}


def answer_on(values, labels):
    own = compute_approximations(values, labels, model="owafrs")
    lower, upper = np.zeros((2, len(labels), labels.max() + 1))
    for x, k in np.ndindex(lower.shape):
        moved = labels.copy()
        moved[x] = k
        result = own if k == labels[x] else compute_approximations(values, moved, model="owafrs")
        lower[x, k], upper[x, k] = result.lower[x], result.upper[x]
    dependency = float(own.positive_region.mean())
    return {"lower": lower.tolist(), "upper": upper.tolist(), "dependency": dependency}


for line in sys.stdin:
    request = json.loads(line)
    if request["type"] == "start":
        answer = DECLARED
    else:
        values, labels = np.array(request["values"]), np.array(request["labels"])
        answer = {"id": request["id"], **answer_on(values, labels)}
    print(json.dumps(answer), flush=True)
