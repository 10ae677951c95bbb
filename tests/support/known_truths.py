"""Made-up tables whose truth is known."""

from datetime import datetime, timedelta

import numpy as np

REGIONS = np.array(["north", "south", "east", "west", "centre"])


def square(rows, noise, seed=0):
    """The class is a box on two of four columns, with some labels flipped."""
    generator = np.random.default_rng(seed)
    X = generator.integers(0, 100, (rows, 4))
    clean = (X[:, 0] > 30) & (X[:, 1] < 70)
    return X, clean ^ (generator.random(rows) < noise)


def claims(rows, seed=0):
    """Fraud is 35% among large claims outside the north, and 3% elsewhere. It is never likely."""
    generator = np.random.default_rng(seed)
    X = {
        "amount": generator.integers(0, 1000, rows),
        "region": generator.choice(REGIONS, rows),
        "age": generator.integers(18, 80, rows),
    }
    risky = (X["amount"] > 850) & (X["region"] != "north")
    fraud = generator.random(rows) < np.where(risky, 0.35, 0.03)
    return X, np.where(fraud, "fraud", "honest"), risky


def mixed(rows, seed=0):
    """Rows as dicts, with every kind of column and missing values, in three noisy classes."""
    generator = np.random.default_rng(seed)
    X, y = [], []
    for _ in range(rows):
        size, days, smoker = generator.normal(), generator.integers(400), generator.integers(2)
        region = [*REGIONS.tolist(), None][generator.integers(6)]
        lost = generator.random() < 0.15
        X.append(
            {
                "size": None if lost else round(size, 3),
                "region": region,
                "smoker": int(smoker),
                "day": datetime(2024, 1, 1) + timedelta(int(days)),
            }
        )
        a = 4 if lost else 2 * size
        scores = [a, 3 * smoker - 3 * (region == "north"), days / 50 - 4 + 3 * (region is None)]
        y.append("abc"[np.argmax(scores + generator.gumbel(size=3) / 2)])
    return X, y
