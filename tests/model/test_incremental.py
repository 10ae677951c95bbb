"""`Incremental` always equals a refit, and `min-cvrc` says how far its search got."""

import pickle
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, rule

import reffr
from reffr import InputError, theory
from reffr.model.incremental import ALGORITHMS
from tests.support.case_counts import ALL_CASES, only_with_all_cases

pytestmark = pytest.mark.filterwarnings("ignore::reffr.DataWarning")

IRIS = reffr.read(reffr.study.IRIS)


def assert_equal(model, refit):
    assert (model.rules, str(model), model.summary) == (refit.rules, str(refit), refit.summary)
    assert model.classes.tolist() == refit.classes.tolist()


def mostly(usual, rare):
    return st.sampled_from([*usual] * 12 + [*rare])


# The rare values stretch a range, add a decimal, a gap, a category or a class.
numbers = mostly(range(5), [9, -1, 0.5, None])
rows = st.tuples(numbers, numbers, numbers, mostly("xy", ["z", None]))
labelled = st.tuples(rows.map(lambda row: dict(zip("uvwc", row))), mostly("ab", "c"))
CORNERS = [(dict(zip("uvwc", (0, 0, 0, "x"))), "a"), (dict(zip("uvwc", (4, 4, 4, "y"))), "b")]


class Growing(RuleBasedStateMachine):
    @initialize(
        first=st.lists(labelled, max_size=12),
        algorithm=st.sampled_from(ALGORITHMS),
        alpha=st.sampled_from([0, 0, 0.25, 0.5]),
        operators=st.sampled_from(["lukasiewicz", "product", "minimum"]),
    )
    def start(self, first, algorithm, alpha, operators):
        self.options = {"algorithm": algorithm, "alpha": alpha, "operators": operators}
        self.X, self.y = map(list, zip(*CORNERS, *first))
        self.learner = reffr.Incremental(self.X, self.y, **self.options)

    @rule(new=labelled)
    def add_one(self, new):
        self.learner.add(*new)
        self.X, self.y = [*self.X, new[0]], [*self.y, new[1]]

    @rule(new=st.lists(labelled, min_size=1, max_size=4))
    def add_many(self, new):
        X, y = map(list, zip(*new))
        self.learner.add(X, y)
        self.X, self.y = self.X + X, self.y + y

    @rule(which=st.integers(0, 100), label=st.sampled_from("ab"))
    def repeat_or_contradict(self, which, label):
        self.add_one((self.X[which % len(self.X)], label))

    @rule()
    def refuse_and_pickle(self):
        with pytest.raises(InputError, match="'other' is new"):
            self.learner.add(self.X[0] | {"other": 1}, "a")
        self.learner = pickle.loads(pickle.dumps(self.learner))

    @invariant()
    def equals_a_refit(self):
        assert_equal(self.learner.model, reffr.fit(self.X, self.y, **self.options))


TestGrowing = Growing.TestCase
TestGrowing.settings = settings(
    max_examples=settings().max_examples // (3 if ALL_CASES else 15), stateful_step_count=8
)


@pytest.mark.parametrize("seed", range(4))
@only_with_all_cases
def test_it_redoes_just_the_rules_that_theory_says_are_disturbed(seed):
    generator = np.random.default_rng(seed)
    X = np.unique(generator.integers(0, 9, (26, 4)), axis=0)
    X = np.vstack([[0] * 4, [8] * 4, generator.permutation(X)])
    y = generator.integers(2, size=len(X))
    scaled = [[Fraction(int(v), 8) for v in row] for row in X]
    learner = reffr.Incremental(X[:-3], y[:-3])
    for n in range(len(X) - 3, len(X)):
        table = theory.decision_table(scaled[:n], y[:n].tolist())
        learner.add(X[n], y[n])
        assert learner.redone == sum(theory.disturbs(table, x, scaled[n], y[n]) for x in table.U)
        assert_equal(learner.model, reffr.fit(X[: n + 1], y[: n + 1], algorithm="a-cvrc"))


def test_rows_of_a_file_of_a_frame_and_of_a_list():
    order = np.random.default_rng(0).permutation(150)
    learner = reffr.Incremental(IRIS[order[:140]])
    learner.add(IRIS[order[140:]])
    assert_equal(learner.model, reffr.fit(IRIS[order], algorithm="a-cvrc"))
    frame = pd.read_csv(reffr.study.IRIS, comment="#").iloc[order]
    learner = reffr.Incremental(frame[:146], "species")
    learner.add(frame[146:147].iloc[:, ::-1], "species")
    learner.add(frame.iloc[147])
    learner.add(frame.iloc[148, :4].tolist(), frame.iloc[148, 4])
    learner.add(frame[149:].drop(columns="species"), frame.species[149:])
    assert_equal(learner.model, reffr.fit(frame, "species", algorithm="a-cvrc"))


@pytest.mark.parametrize(
    ("X", "y", "message"),
    [
        ([1, 2, 3], "setosa", "3 columns"),
        ([5, 3, 1, "wide"], "setosa", "'wide' is not a number"),
        ([[5, 3, 1, 1]] * 2, ["setosa"], "1 labels for 2 rows"),
        ([5, 3, 1, 1], None, "no labels"),
        (pd.DataFrame({"petal width": [1]}), ["setosa"], "lack column"),
    ],
)
def test_a_refused_row_changes_nothing(X, y, message):
    learner = reffr.Incremental(IRIS[:149])
    with pytest.raises(InputError, match=message):
        learner.add(X, y)
    learner.add(IRIS[149:])
    assert_equal(learner.model, reffr.fit(IRIS, algorithm="a-cvrc"))


@pytest.mark.parametrize("algorithm", ["compact", "gfrc", "a-bsrc"])
def test_other_algorithms_are_refused(algorithm):
    with pytest.raises(InputError, match="algorithm must be one of a-cvrc"):
        reffr.Incremental(IRIS, algorithm=algorithm)


def test_the_fewest_rules_on_iris_are_one_fewer_than_the_greedy_ones():
    fewest, greedy = (reffr.fit(IRIS, algorithm=name) for name in ("min-cvrc", "a-cvrc"))
    assert (len(fewest.rules), len(greedy.rules), fewest.score(IRIS)) == (11, 12, 1)
    assert "proved minimal" in fewest.summary


def test_numbers_may_follow_the_text_of_a_file():
    learner = reffr.Incremental(IRIS[:149])
    learner.add([5.9, 3, 5.1, 1.8], "virginica")
    assert learner.model.rules == reffr.fit(IRIS, algorithm="a-cvrc").rules


@pytest.mark.parametrize(
    ("first", "options", "added", "more", "meant"),
    [
        (["1.5", "9.5"], {}, "3,125", {"decimal": ","}, [1.5, 9.5, 3.125]),
        (["1", "9"], {}, "3.125", {"decimal": ","}, [1, 9, 3125]),
        (["1,5", "9,5"], {"decimal": ","}, "3.125", {"decimal": "."}, [1.5, 9.5, 3.125]),
        (["1,5", "9,5"], {"decimal": ","}, "3,125", {}, [1.5, 9.5, 3.125]),
        (["1.5 kg", "9.5 kg"], {}, "3,125 kg", {"decimal": ","}, [1.5, 9.5, 3.125]),
        (["1", "9"], {}, "-999", {"missing": "-999"}, [1, 9, None]),
        (
            ["01/13/2024", "12/31/2024"],
            {},
            "02/03/2024",
            {"dayfirst": True},
            ["2024-01-13", "2024-12-31", "2024-03-02"],
        ),
    ],
)
def test_an_added_file_is_read_by_its_own_options(write, first, options, added, more, meant):
    learner = reffr.Incremental(reffr.read(write("v;y\n{};a\n{};b\n".format(*first)), **options))
    learner.add(reffr.read(write(f"v;y\n{added};c\n", "more.csv"), header=True, **more))
    assert learner.model.rules == reffr.fit({"v": meant}, list("abc"), algorithm="a-cvrc").rules


def test_a_bad_cell_from_memory_is_not_blamed_on_the_first_file():
    learner = reffr.Incremental(IRIS)
    with pytest.raises(InputError, match=r"^row 150, column 'petal width'"):
        learner.add([5, 3, 1, "wide"], "setosa")


def test_a_bad_cell_of_an_added_file_is_reported_under_that_file(write):
    learner, heads = reffr.Incremental(IRIS), ",".join([*IRIS.names, "species"])
    path = write(f"{heads}\n5,3,1,1,setosa\n5,3,1,wide,setosa\n", "more.csv")
    with pytest.raises(InputError, match=r"more\.csv, line 3, column 'petal width'"):
        learner.add(reffr.read(path))


def test_values_match_whether_they_come_as_text_or_not(write):
    path = write("v,code,y\n1,7,False\n9,8,True\n")
    from_file = reffr.Incremental(reffr.read(path), categorical="code")
    from_file.add({"v": 2, "code": 7}, False)
    refit = {"v": [1, 9, 2], "code": ["7", "8", "7"]}, ["False", "True", "False"]
    assert from_file.model.rules == reffr.fit(*refit, algorithm="a-cvrc", categorical="code").rules
    assert from_file.model.classes.tolist() == ["False", "True"]

    from_memory = reffr.Incremental({"v": [2], "code": [7]}, [False], categorical="code")
    from_memory.add(reffr.read(path))
    assert from_memory.model.classes.tolist() == [False, True]


@pytest.mark.parametrize("added", [[np.nan], [2, np.nan]])
def test_nan_in_an_integer_category_is_missing(added):
    learner = reffr.Incremental({"code": [1, 2]}, ["a", "b"], categorical="code")
    learner.add({"code": added}, ["b", "c"][-len(added) :])
    assert [rule.premise for rule in learner.model.rules if rule.label == "c"] == [
        "code is missing"
    ]
