"""Made-up models of each exportable predictor, with awkward names, and rows for them."""

from dataclasses import replace
from datetime import datetime, timedelta

from reffr.data.attributes import Attribute, Scale, Schema
from reffr.data.cells.dates import from_date
from reffr.data.cells.spelling import narrow_type
from reffr.learners.conditions import IS_MISSING, IS_PRESENT, Interval, OneOf, Ramp
from reffr.model.conditions import Condition
from reffr.model.model import Model
from reffr.model.predictors.decision_list import ElseList
from reffr.model.predictors.ensemble import WeightedVote

NASTY = ["it's", 'a "b"', "l1\nl2", "c\rd", "back\\", "x -- y", "*/ z /*", "'''", '"""', "select"]
NASTY += [
    "t",
    "dates",
    "score_0",
    "miss",
    "y",
    "place",
    "é ü",
    "{0} %s",
    "; DROP TABLE t",
    "coding: nope",
]
DAY = datetime(2024, 2, 27)
# Each kind of column: its type in SQL, and values in ascending order. Training saw the inner ones.
KINDS = {
    "number": ("DOUBLE PRECISION", [-1e9, -0.3, 0.1, 0.2, 0.3, 1 / 3, 2.675, 7.0, 1e12]),
    "whole": ("INTEGER", [-9, 0, 1, 2, 3, 5, 8, 9, 99]),
    "day": ("DATE", [DAY + timedelta(d) for d in (-50_000, -58, 0, 1, 2, 3, 309, 400, 30_000)]),
    "time": (
        "TIMESTAMP",
        [DAY + timedelta(seconds=s) for s in (-9, 0, 0.25, 1, 61, 4e3, 9e4, 1e6)],
    ),
    "text": ("VARCHAR", ["new", *NASTY[:7], "newer"]),
    "code": ("INTEGER", [0, 1, 2, 3, 4]),
    "flag": ("BOOLEAN", [None, False, True, None]),
}


def scale_of(name, kind):
    seen = KINDS[kind][1][1:-1]
    if kind in ("text", "code", "flag"):
        return Scale(Attribute(name, "category", tuple(seen)))
    if kind in ("day", "time"):
        return Scale(Attribute(name, "date"), from_date(seen[0]), from_date(seen[-1]), 2)
    return Scale(Attribute(name, "number"), float(seen[0]), float(seen[-1]), 3)


def random_condition(random, name, kind, soft):
    scale, seen = scale_of(name, kind), KINDS[kind][1][1:-1]
    scale = replace(scale, missing=0.1 if len(name) % 3 else 0)  # so that some blanks are unknown
    if scale.attribute.kind == "category":
        codes, missing = (
            random.sample(range(len(seen)), random.randint(1, 2)),
            random.random() < 0.3,
        )
        return Condition(scale, OneOf(tuple(codes), random.random() < 0.5, missing))
    low, high = sorted(random.sample(seen, 2))
    if kind == "day" and random.random() < 0.5:
        low += timedelta(hours=12)
    low, high = scale.internal(low), scale.internal(high)
    if soft and random.random() < 0.7:
        return Condition(scale, random.choice([Ramp(low, high), Ramp(high, low)]))
    options = [Interval(lower=low), Interval(upper=high), Interval(low, high)] * 2
    options += [IS_PRESENT, IS_MISSING] + [OneOf((1,))] * (kind == "whole")
    return Condition(scale, random.choice(options))


def random_model(random, predictor):
    """And the kinds of its columns. Round weights and few values make ties common."""
    kinds = dict(zip(random.sample(NASTY, 3), random.sample(list(KINDS), 3)))
    classes = random.choice([random.sample(NASTY, 3), [-1, 0, 7], [False, True], [0.5, 2.0]])
    rules = []
    for _ in range(random.randint(2, 6)):
        names = random.sample(list(kinds), random.randint(1, 3))
        conditions = tuple(
            random_condition(random, n, kinds[n], predictor is WeightedVote) for n in names
        )
        label, support = random.choice(classes), random.randint(1, 3)
        if predictor is WeightedVote:
            fields = {"weight": random.choice([0.1, 0.2, 0.3, -0.1, 1.0])}
        else:
            odds = [3 if other == label else 1 + random.random() for other in classes]
            shares = tuple(own / sum(odds) for own in odds)
            fields = {"probabilities": shares, "featured": classes[0], "probability": shares[0]}
            fields["is_typed"] = random.random() < 0.3
        fields["rows"] = 1 + random.random()
        rules.append(
            predictor.rule_kind(conditions=conditions, label=label, support=support, **fields)
        )
    if predictor is ElseList:
        rules[-1] = replace(rules[-1], conditions=())
    intercepts = tuple(random.choice([0.0, 0.1, 0.3]) for _ in classes)
    table = narrow_type(classes), (5,) * len(classes)
    deciding = predictor(
        tuple(rules), *table, **({"intercepts": intercepts} if predictor is WeightedVote else {})
    )
    return Model("made up", deciding, Schema((*kinds, "label */\n"), 3, True), ""), kinds


def random_rows(random, kinds, rows=60):
    """And the type in SQL of each column."""
    cells = [
        {name: random.choice([*KINDS[kind][1], None]) for name, kind in kinds.items()}
        for _ in range(rows)
    ]
    return cells, {name: KINDS[kind][0] for name, kind in kinds.items()}
