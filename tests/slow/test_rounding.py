"""Both error rates of `verify`: it accuses no right program, and excuses few wrong ones."""

from itertools import product

import numpy as np
import pytest

import reffr
from reffr.conformance import verify
from reffr.files.reader import IRIS
from tests.support.gallery import STYLES, Implementation

SCALINGS = {
    "divides": lambda X, low, span: (X - low) / span,
    "multiplies": lambda X, low, span: (X - low) * (1 / span),
    "as scikit-learn": lambda X, low, span: X * (1 / span) - low * (1 / span),
}
MISTAKES = [
    "no-backward-pass",
    "backward-pass-tests-the-full-set",
    "stops-at-zero-gain",
    "strict-discernibility",
    "euclidean-distance",
    "ranks-attributes-once",
    "cover-includes-the-boundary",
    "cover-degrees-not-updated",
]


@pytest.fixture
def seeds(request):
    return range(60 if request.config.getoption("--deep") else 6)


def random_table(seed, steps):
    """Return a table in which every column spans 0 to 1, on a grid of equal steps."""
    generator = np.random.default_rng(seed)
    X = generator.integers(0, steps + 1, (generator.integers(5, 20), generator.integers(2, 6)))
    X = np.array([generator.permutation([0, steps, *column]) for column in X.T]).T
    return X / steps, generator.integers(0, 2, len(X))


def results(name, X, y, scaling="divides", width="f8", alpha=0):
    X = X.astype(width)
    scaled = SCALINGS[scaling](X, X.min(axis=0), np.ptp(X, axis=0))
    return Implementation(f"{name} single-floats" if width == "f4" else name).answer(
        scaled, y, alpha
    )


@pytest.mark.parametrize("style", STYLES)
def test_no_correct_float_program_is_accused(style, seeds):
    excused = 0
    ways = list(product(SCALINGS, ["", " similarity"], ["f8", "f4"]))
    for seed, (k, (scaling, distance, width)) in product(seeds, enumerate(ways)):
        X, y = random_table(seed * len(ways) + k, steps=10)
        X, alpha = (X * [1, 0.7, 3.6, 10, 4.9][: X.shape[1]] + seed % 3).round(3), k % 5 // 4 / 10
        answer = results(style + distance, X, y, scaling, width, alpha)
        tolerance = 1e-9 if width == "f8" and style != "single-floats" else 2e-6
        report = verify(X, answer, labels=y, alpha=alpha, tolerance=tolerance, **STYLES[style])
        assert report.ok, (seed, scaling, distance, width, str(report))
        excused += report.counts["rounding"] > 0 or report.rules[0] == "rounding"
    assert excused > len(seeds) / 2  # or these tables would test nothing


def excused_and_wrong(name, steps, seeds):
    """Count the tables that pass, and all tables, where a mistake shows in exact arithmetic."""
    excused = wrong = 0
    for seed in range(10 * len(seeds)):
        X, y = random_table(seed, steps)
        # In whole steps of 2^-5 floats are exact, so all that is wrong is the mistake.
        answer = Implementation(name).answer(np.rint(X * steps) / 32, y, 0)
        answer = {part: answer[part] for part in ("reducts", "rules")}
        if not verify(X, answer, labels=y, tolerance=0).ok:
            excused, wrong = excused + verify(X, answer, labels=y).ok, wrong + 1
    return excused, wrong


def test_no_mistake_is_excused_where_floating_point_is_exact(seeds):
    excused, wrong = np.sum([excused_and_wrong(name, 4, seeds[::2]) for name in MISTAKES], axis=0)
    assert wrong > 10 * len(seeds)
    assert excused == 0


def test_few_mistakes_are_excused_on_small_tables_in_tenths(seeds):
    excused, wrong = np.sum([excused_and_wrong(name, 10, seeds[::2]) for name in MISTAKES], axis=0)
    assert wrong > 10 * len(seeds)
    assert excused < 0.15 * wrong


def test_a_rule_set_that_rounding_explains():
    rows = [[1, 9], [5, 3], [2, 3], [1, 8], [6, 8], [0, 8], [1, 4], [7, 10]]
    X, y = np.array(rows) / 10, np.array([1, 0, 1, 1, 0, 0, 0, 1])
    answer = results("plain similarity", X, y)
    assert verify(X, answer, labels=y).ok
    assert not verify(X, answer, labels=y, tolerance=0).ok


@pytest.mark.parametrize("scaling", SCALINGS)
def test_on_iris_a_missing_backward_pass_fails_and_a_right_program_passes(scaling):
    data = reffr.read(IRIS)
    X = np.loadtxt(IRIS, delimiter=",", skiprows=2, usecols=range(4))
    y = np.unique(data.labels, return_inverse=True)[1]
    assert verify(data, results("plain", X, y, scaling)).ok
    assert not verify(data, results("no-backward-pass", X, y, scaling)["reducts"]).ok


def test_a_habit_is_no_rounding_even_if_each_row_alone_could_be():
    # Each block has a row whose forward pass keeps attribute 0, which only a tie can make needed.
    block = np.array([[0, 0, 0], [2, 5, 0], [2, 1, 5], [5, 0, -5]])
    X = np.vstack([block + 20 * i for i in range(5)] + [[[130, 130, 125]]])
    y = np.array([0, 1, 1, 1] * 5 + [1])
    right = [list(reduct.attributes) for reduct in reffr.reducts(X, y)]
    unpruned = Implementation("no-backward-pass").answer(X / 256, y, 0)["reducts"]
    assert verify(X, [unpruned[0], *right[1:]], labels=y).counts["rounding"] == 1
    assert "the backward pass is missing" in str(verify(X, unpruned, labels=y))


def test_the_failure_is_printed_first():
    table = [[0, 0, 0], [0, 1, 4], [4, 4, 0]]
    lines = str(verify(table, [[0, 2], [2], [1]], labels=list("abb"))).splitlines()
    assert [line.split(maxsplit=1)[1] for line in lines if line.startswith("      1")] == [
        "wrong",
        "identical to ours",
        "another valid tie-break",
    ]
