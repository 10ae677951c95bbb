"""A table of three classes, and its model of three rules."""

import reffr

X = {"size": [1, 2, 8, 9] * 4, "colour": ["red"] * 8 + ["blue"] * 8, "spare": [0] * 16}
Y = ["a", "a", "b", "b"] * 2 + ["c"] * 8
MODEL = reffr.fit(X, Y)
