import sys
from fractions import Fraction

import pytest

from reffr import study, theory
from reffr.errors import InputError
from reffr.study.captions import caption, covered
from reffr.study.traces import ALGORITHMS
from reffr.theory import EXAMPLE

matplotlib = pytest.importorskip("matplotlib")

NO_CORE = theory.decision_table([[0, 0, 0, 0], [1, 1, 0, 0], [0, 0, 1, 1]], "pqq")


def marks(ax):
    return {c.get_label(): c.get_offsets().tolist() for c in ax.collections}


def frame(trace, index):
    player = study.animate(trace)
    player.draw(index)
    return player.figure.axes


def test_a_frame_shows_the_enemies_that_leave_the_key_set_and_the_significances():
    trace = study.trace(EXAMPLE, 0)
    for index in 1, 2:
        step, (enemies, bars) = trace.steps[index], frame(trace, index)
        rows, drawn = sorted(theory.enemies(EXAMPLE, 0)), marks(enemies)
        left = trace.steps[index - 1].key - step.key
        for name, group in ("key set", step.key), ("just left it", left):
            assert {(rows[int(i)], d) for i, d in drawn[name]} == {
                (y, float(theory.distance(EXAMPLE, step.held, 0, y))) for y in group
            }
        assert [bar.get_width() for bar in bars.patches] == sorted(
            map(float, step.sig2.values()), reverse=True
        )


def test_the_captions_use_the_score_of_the_algorithm_and_end_with_the_reduct():
    for algorithm, score in ("dvr", "count"), ("cvr", "Sig₁"), ("a-cvr", "Sig₂"):
        trace = study.trace(NO_CORE, 0, algorithm=algorithm)
        assert f"add a, whose {score} of" in caption(trace, 1)
        assert caption(trace, len(trace.steps) - 1).endswith("The reduct is {a, c}.")


@pytest.mark.parametrize("algorithm", ["cvrc", "lem2", "vc-domle", "bsrc"])
def test_an_extraction_shows_the_rows_that_its_rules_cover(algorithm):
    trace = study.trace(EXAMPLE, algorithm=algorithm)
    rules = theory.induce(EXAMPLE, theory.cvr, trace.result)
    rows = {y for rule in rules for y in theory.cover(EXAMPLE, rule)}
    last = len(trace.steps) - 1
    assert covered(trace, last) == rows
    assert {y for y, _ in marks(frame(trace, last)[1])["covered"]} == rows


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_every_step_has_a_caption_with_the_number_of_the_paper(algorithm):
    trace = study.trace(EXAMPLE, algorithm=algorithm)
    for index, step in enumerate(trace.steps):
        assert caption(trace, index).startswith(f"Step {step.step}: {step.action}")


def test_a_notebook_gets_a_player_that_needs_no_network_and_changes_no_setting():
    before = dict(dict.items(matplotlib.rcParams))  # as they are, with no backend chosen
    trace = study.trace([[0], [1]], labels=[r"$\p$", "q"])
    html = study.animate(trace)._repr_html_()
    assert 'type="range"' in html and "https://" not in html and "fa-" not in html
    assert html.count("data:image/png") == len(trace.steps)
    assert dict(dict.items(matplotlib.rcParams)) == before


def test_the_trace_of_dvr_shows_the_discernibility_vector():
    trace = study.trace(EXAMPLE, 0, algorithm="dvr")
    assert trace.vector == theory.discernibility_vector(EXAMPLE, 0)
    assert trace.consistence == Fraction(3, 4)
    vector = "row 2: {c}, row 3: {a, c}, row 4: {b, c}, row 5: {b}"
    assert f"vector  {vector}" in str(trace) and vector in trace._repr_html_()
    assert frame(trace, 0)[1].get_title() == "The discernibility vector"
    assert "vector" not in str(study.trace(EXAMPLE, 0))


def test_what_cannot_be_animated_is_refused(monkeypatch):
    with pytest.raises(InputError, match=r"what study\.trace returns"):
        study.animate(EXAMPLE)
    with pytest.raises(InputError, match="no step"):
        study.animate(study.trace(theory.decision_table([[0], [0]], "pq"), algorithm="cvrc"))
    monkeypatch.setitem(sys.modules, "matplotlib.animation", None)
    with pytest.raises(ImportError, match="extra `plot`"):
        study.animate(study.trace(EXAMPLE))
