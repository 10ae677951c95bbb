"""The example table of `theory` as an array and as a file, with its reducts."""

import numpy as np

from reffr import theory as t

ROWS, LABELS = np.array(t.EXAMPLE.rows, dtype=float), t.EXAMPLE.labels
OURS = [sorted(t.cvr(t.EXAMPLE, x)) for x in t.EXAMPLE.U]
CSV = "a,b b,c,k\n" + "".join(f"{a},{b},{c},{k}\n" for (a, b, c), k in zip(ROWS, LABELS))
