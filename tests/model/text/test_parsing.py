"""The printout goes back in, and so do rules as a person types them."""

import io
import pickle
import re
from datetime import UTC, datetime, timedelta
from random import Random
from unittest.mock import patch

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sklearn.linear_model import LogisticRegression

import reffr
from reffr import DataWarning, InputError
from reffr.cli import main
from tests.support import case_counts
from tests.support.case_counts import only_with_all_cases
from tests.support.planted import planted

pytestmark = pytest.mark.filterwarnings("ignore::reffr.DataWarning")

AWKWARD = [
    "missing",
    "a AND b",
    "x, y",
    "IF",
    "not",
    "7",
    "2024-01-31",
    "a < b",
    '5" disk',
    "#",
    "é ü",
]
AWKWARD += [
    "(cm)",
    "{",
    "a\nb",
    "two  spaces",
    "back\\",
    "1..2",
    "≥…",
    "a +1.5",
    "b: 5%",
    "'q'",
    "A",
    "a",
]
GRADES = ["low", "mid or so", "high", "x, y"]

X, _, *_ = planted("two rules", 0)
X["day"] = [datetime(2024, 1, 1) + timedelta(int(days)) for days in X["tenure"]]
Y = np.where((X["age"] < 40) & (X["member"] == "yes") | (X["score"] >= 0.8), "hit", "miss")
TYPED = "IF age < 40 AND member = yes THEN hit\nif score >= 0.8 then hit\nELSE miss"


def awkward_table(random):
    """Three columns of any kinds, each of which matters, and two to six classes."""
    words, start = random.sample(AWKWARD, 4), datetime(2024, 1, 1)
    kinds = [
        lambda v: [-2.5e-12, 0.0, 1 / 3, 1e20][v],
        lambda v: [None, 1, 2, 30][v],
        lambda v: v // 2,
        lambda v: v > 1,
        lambda v: [None, *words][v],
        lambda v: words[v],
        lambda v: f"{12 + v} kg",
        lambda v: start + timedelta(days=40 * v),
        lambda v: (start + timedelta(seconds=0.5 + 7000 * v)).replace(tzinfo=UTC),
        lambda v: timedelta(hours=7 * v),
        GRADES.__getitem__,
    ]
    labels = random.choice([random.sample(AWKWARD, random.choice([2, 3, 6])), [0, 1], [-1, 0, 1]])
    levels = [[random.randrange(4) for _ in range(3)] for _ in range(120)]
    *names, target = random.sample(AWKWARD, 4)
    frame = pd.DataFrame()
    for name, kind, own in zip(names, random.sample(kinds, 3), zip(*levels)):
        cells = list(map(kind, own))
        frame[name] = pd.Categorical(cells, GRADES, ordered=True) if kind is kinds[-1] else cells
    y = [labels[(sum(row) + (random.random() < 0.2)) * len(labels) // 11] for row in levels]
    return frame, pd.Series(y, name=target)


class Terminal(io.StringIO):
    def isatty(self):
        return True


@pytest.mark.parametrize("algorithm", ["compact", "vote"])
@case_counts.given(st.integers(0, 10**6), divisor=4)
def test_the_printout_predicts_as_its_model_does(algorithm, seed):
    random = Random(seed)
    frame, y = awkward_table(random)
    weights = random.choice([None, None, "balanced"])
    model = reffr.fit(frame, y, algorithm=algorithm, class_weight=weights, price=0.3)
    console = random.choice([io.TextIOWrapper(io.BytesIO(), "ascii"), Terminal(), io.StringIO()])
    with patch("sys.stdout", console), patch.dict("os.environ", COLUMNS="40"):
        text = str(model)
    again = reffr.fit(frame, y, rules=text)
    assert [rule.premise for rule in again.rules] == [rule.premise for rule in model.rules]
    new = frame.apply(lambda column: column.sample(frac=1, random_state=len(column.name)).array)
    assert again.predict(new).tolist() == model.predict(new).tolist()
    if weights is None:
        assert again.predict_proba(new) == pytest.approx(model.predict_proba(new))


def test_a_list_that_ends_in_the_nearest_rule_still_does():
    table, y = {"v": [1, 2, 8, 9]}, list("aabb")
    text = "IF v < 3 THEN a\nIF v > 7 THEN b\n"
    assert reffr.fit(table, y, rules=text).rules[-1].premise == "otherwise"
    model = reffr.fit(table, y, rules=text + "The nearest rule decides.")
    for copy in (model, reffr.fit(table, y, rules=str(model))):
        assert copy.predict({"v": [4, 6]}).tolist() == ["a", "b"]


def test_typed_rules_are_counted_on_the_table():
    text = "\ufeff# ours\r\n\r\n" + TYPED.replace("\n", "  # note\r\n").replace("age", "AGE")
    model = reffr.fit(X, Y, rules=text)
    young = (X["age"] < 40) & (X["member"] == "yes")
    assert model.predict(X).tolist() == Y.tolist()
    rows = [young.sum(), (Y == "hit").sum() - young.sum(), (Y == "miss").sum()]
    assert [record["rows"] for record in model.to_records()] == rows


@pytest.mark.parametrize(
    ("condition", "truth"),
    [
        ("age <= 40", X["age"] <= 40),
        ("age>=40", X["age"] >= 40),
        ("40 > age", X["age"] < 40),
        ("30 ≤ age < 40", (X["age"] >= 30) & (X["age"] < 40)),
        ("age in 30..40", (X["age"] >= 30) & (X["age"] <= 40)),
        ("visits != 3", X["visits"] != 3),
        ("visits <= 0", X["visits"] == 0),
        ("visits in {1, 3}", np.isin(X["visits"], [1, 3])),
        ("ratio < 25%", X["ratio"] < 0.25),
        ("region != 'North'", X["region"] != "north"),
        ('region not in {"east", west}', ~np.isin(X["region"], ["east", "west"])),
        ("day <= 2024-02-01", X["tenure"] <= 31),
        ("day != 2024-02-01", X["tenure"] != 31),
    ],
)
def test_a_sign_means_what_it_says_through_printing_and_saving(condition, truth):
    model = reffr.fit(X, Y, rules=f"IF {condition} THEN hit\nELSE miss")
    for copy in (model, reffr.fit(X, Y, rules=str(model)), pickle.loads(pickle.dumps(model))):
        assert (copy.predict(X) == "hit").tolist() == truth.tolist()


def test_a_written_label_stands_against_the_counts_and_notes_say_what_is_odd():
    text = "IF score > 1 THEN miss\nIF score > 2 THEN hit"
    with pytest.warns(DataWarning) as caught:
        model = reffr.fit(X, Y, rules=text)
    assert [str(warning.message) for warning in caught] == [
        "rules, line 1: it predicts 'miss', as written, against the counts",
        "rules, line 2: no row reaches it",
    ]
    assert model.predict([{"score": 1.5}]).tolist() == ["miss"]


def test_a_vote_keeps_the_weights_that_are_written_and_fits_the_rest():
    y = np.where(np.random.default_rng(0).random(300) < 0.25, "hit", Y)
    model = reffr.fit(X, y, rules="IF score > 0..1 THEN hit +1.125\nIF age < 40 THEN hit")
    assert (model.algorithm, model.rules[0].weight) == ("vote", 1.125)
    assert "+1.125" in str(model)
    residuals = (y == "hit") - model.predict_proba(X)[:, 0]
    weight = model.rules[1].weight
    assert residuals.sum() == pytest.approx(0, abs=0.5)
    pull = 3 * weight / (1 + (weight / 1.2) ** 2)  # of the penalty
    assert residuals[X["age"] < 40].sum() == pytest.approx(pull, abs=0.3)
    free = reffr.fit(X, y, rules="IF member = yes THEN hit", algorithm="vote")
    peer = LogisticRegression(C=1 / 3).fit((X["member"] == "yes")[:, None], y == "hit")
    assert free.rules[0].weight == pytest.approx(peer.coef_[0, 0], abs=0.05)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("IF agee < 40 THEN hit", "no column 'agee'. The nearest is 'age'"),
        ("IF 1 < scor < 2 THEN hit", "no column 'scor'. The nearest is 'score'"),
        ("IF region = nroth THEN hit", "'nroth'. The nearest is 'north'"),
        ("IF age < 40 THEN hitt", "no label 'hitt'. The nearest is 'hit'"),
        ("IF age < 40 OR member = yes THEN hit", "OR is not allowed"),
        ("IF age < 40 or missing THEN hit", "takes no OR"),
        ("IF age < forty THEN hit", "'forty' is not a number"),
        ("IF day < 01/02/2024 THEN hit", "'01/02/2024' is not a date"),
        ("IF region < north THEN hit", "no order"),
        ("IF age < 30..40 THEN hit", "only a vote"),
        ("IF age < 40", "no THEN"),
        ("IF age THEN hit", "'age' is no condition"),
        ("WHEN age < 40 THEN hit", "not with 'WHEN'"),
        ("IF __import__('os').getcwd() > 1 THEN hit", "no column"),
        ("IF " + "age < 1 AND " * 5000, "too long"),
    ],
    ids=lambda text: text[:40],
)
def test_a_mistake_is_named_with_its_line(line, message):
    with pytest.raises(InputError, match=f"rules, line 3: .*{re.escape(message)}"):
        reffr.fit(X, Y, rules=f"IF score > 1 THEN hit\n\n{line}")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"rules": " \n# nothing"}, "no rule"),
        ({"rules": "ELSE hit\nELSE miss"}, "follow the ELSE of line 1"),
        ({"rules": "\n" * 1_000_001}, "limit is 1,000,000"),
        ({"rules": "IF age < 1 THEN hit\n" * 2001}, "limit is 2,000"),
        ({"rules": 5}, "must be text"),
        ({"rules": TYPED, "algorithm": "cvrc"}, "cannot be typed"),
        ({"rules": TYPED, "max_rules": 2}, "nothing is searched"),
        ({"rules": TYPED, "algorithm": "vote"}, "a vote has no ELSE"),
    ],
)
def test_what_is_refused(options, message):
    with pytest.raises(InputError, match=message):
        reffr.fit(X, Y, **options)


def test_the_papers_cubes_say_that_they_are_not_covered():
    printed = str(reffr.fit(X, Y, algorithm="a-cvrc"))
    for text in (printed, printed.partition("\n")[2]):
        with pytest.raises(InputError, match="cubes"):
            reffr.fit(X, Y, rules=text)


WORDS = "IF AND THEN ELSE OR is not in missing age day member yes hit miss < <= > >= = != .. … ( )"
WORDS += ' { } , : " \\ # 0 -1 1e999 1.7976931348623157e308 5% +2.5 +1e7 9999-12-31 0001-01-01 \0'
FRAGMENTS = [*WORDS.split(" "), "\n", "Base scores:", ", predict", "\ud800", "(3 rows)", "nearest"]
SMALL = {name: X[name][:30] for name in ("age", "day", "member")}, Y[:30]
WHOLE = [
    "IF 20 <= age < 40 AND ( member = yes or missing ) THEN hit : 5% , predict miss (3 rows)",
    "IF day >= 2024-02-01 AND age in { 1 , 2 } THEN hit \n ELSE miss",
    "IF age > 20 .. 40 THEN hit +2.5 \n Base scores: hit +1 , miss -1",
]


@settings(max_examples=settings().max_examples * 5)
@given(
    st.sampled_from(WHOLE),
    st.lists(
        st.tuples(
            st.integers(0, 24), st.integers(0, 2), st.sampled_from(FRAGMENTS) | st.text(max_size=3)
        ),
        max_size=4,
    ),
    st.sampled_from([" ", " ", " ", ""]),
)
@only_with_all_cases
def test_nothing_but_an_input_error_comes_out(whole, changes, space):
    words = whole.split(" ")
    for place, replaced, fragment in changes:
        words[place : place + replaced] = [fragment]
    try:
        model = reffr.fit(*SMALL, rules=space.join(words))
    except InputError as error:
        assert str(error).startswith("rules")
    else:
        again = reffr.fit(*SMALL, rules=str(model))
        assert again.predict(SMALL[0]).tolist() == model.predict(SMALL[0]).tolist()


def test_the_command_line_takes_a_file_of_rules(write, capsys):
    table = str(write("v,k\n1,a\n2,a\n8,b\n9,b\n"))
    rules = write("IF v >= 8 THEN b", "rules.txt")
    assert main(["fit", table, "--rules", str(rules)]) == 0
    assert "IF v ≥ 8 THEN b" in capsys.readouterr().out
    assert main(["fit", table, "--rules", str(rules), "-o", str(rules)]) == 2
    assert rules.read_text() == "IF v >= 8 THEN b"
