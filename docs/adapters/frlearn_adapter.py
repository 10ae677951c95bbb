"""fuzzy-rough-learn under test: reffr check -- python frlearn_adapter.py

With one neighbour and no weights, its classifier FRNN scores a class by an approximation of it.
"""

import json
import sys

import numpy as np
from frlearn.classifiers import FRNN


def approximation(values, labels, lower_k, upper_k):
    """Rows × classes."""
    frnn = FRNN(
        lower_k=lower_k,
        upper_k=upper_k,
        lower_weights=None,
        upper_weights=None,
        dissimilarity="chebyshev",
        preprocessors=(),
    )
    return frnn(values, labels)(values).tolist()


for line in sys.stdin:
    request = json.loads(line)
    if request["type"] == "start":
        answer = {"protocol": 1, "answers": ["lower", "upper"], "without": ["one-class"]}
    else:
        values, labels = np.array(request["values"]), np.array(request["labels"])
        answer = {
            "id": request["id"],
            "lower": approximation(values, labels, lower_k=1, upper_k=0),
            "upper": approximation(values, labels, lower_k=0, upper_k=1),
        }
    print(json.dumps(answer), flush=True)
