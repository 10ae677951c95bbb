"""fuzzy-rough-learn's FRNN under test, with its defaults: reffr check -- python frlearn_adapter.py

It scores a class by the mean of two approximations. With no neighbours for one, it gives the other.
"""

import json
import sys

import numpy as np
from frlearn.classifiers import FRNN


def weights(n):
    """Linear weights on the 20 nearest rows, and none on the rest."""
    k = min(n, 20)
    return [2 * max(0, k - i) / (k * (k + 1)) for i in range(n)]


DECLARED = {
    "protocol": 1,
    "answers": ["lower", "upper"],
    "aggregate": "mean",
    "scales": True,
    "weights": [weights(n) for n in range(1, 301)],
    "among": "enemies",
    "without": ["one-class"],  # there it raises a ValueError
}

for line in sys.stdin:
    request = json.loads(line)
    if request["type"] == "start":
        answer = DECLARED
    else:
        values, labels = np.array(request["values"]), np.array(request["labels"])
        answer = {
            "id": request["id"],
            "lower": FRNN(upper_k=0)(values, labels)(values).tolist(),
            "upper": FRNN(lower_k=0)(values, labels)(values).tolist(),
        }
    print(json.dumps(answer), flush=True)
