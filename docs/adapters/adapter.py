"""A complete adapter: reffr check -- python adapter.py"""

import json
import sys


def cvr(values, labels, alpha, x):
    """Row x's reduct and consistence degree. Put your own code here."""
    enemies = [row for row, label in zip(values, labels) if label != labels[x]]
    C = range(len(values[x]))

    def con(B):
        gaps = (max((abs(y[a] - values[x][a]) for a in B), default=0) for y in enemies)
        return min(1, min(gaps, default=1) + alpha)

    B, target = [], con(C)
    while con(B) < target:
        B.append(max((a for a in C if a not in B), key=lambda a: con([*B, a])))
    for b in list(B):
        if con([a for a in B if a != b]) == target:
            B.remove(b)
    return B, target


for line in sys.stdin:
    request = json.loads(line)
    if request["type"] == "start":
        answer = {"protocol": 1, "algorithm": "cvr", "answers": ["reducts", "consistence"]}
    else:
        values, labels, alpha = request["values"], request["labels"], request["alpha"]
        reducts, degrees = zip(*(cvr(values, labels, alpha, x) for x in range(len(values))))
        answer = {"id": request["id"], "reducts": reducts, "consistence": degrees}
    print(json.dumps(answer), flush=True)
