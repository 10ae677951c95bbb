"""A table of three classes, and its model of three rules."""

import reffr

X = {"size": [1, 2, 8, 9] * 4, "colour": ["red"] * 8 + ["blue"] * 8, "spare": [0] * 16}
Y = ["a", "a", "b", "b"] * 2 + ["c"] * 8
RULES = "IF colour = blue THEN c\nIF colour = red AND size < 5 THEN a\nELSE b"
MODEL = reffr.fit(X, Y, rules=RULES)
