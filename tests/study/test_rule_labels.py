"""The labels of `plot_rules` lie where they cannot be taken for another rule's."""

import pytest
from matplotlib.figure import Figure

import reffr
from reffr import study
from reffr.theory import EXAMPLE


@pytest.mark.parametrize("number", [1, 2, 3])
def test_a_label_keeps_clear_of_the_edges_and_out_of_boxes_of_another_class(number):
    columns = dict(zip("abc", zip(*EXAMPLE.rows)))
    model = reffr.fit(columns, EXAMPLE.labels, algorithm="cvrc")
    ax = Figure().add_subplot()
    study.plot_rules(model, columns, labels=EXAMPLE.labels, attributes=["b", "c"], ax=ax)
    b, c = {text.get_text(): text.get_position() for text in ax.texts}[f"rule {number}"]
    # The rules are: c > 0 for no, b < 3/4 and c < 3/4 for yes, and b > 1/2 for no.
    assert (b < 0.75 and c < 0.75) == (number == 2)
    assert abs(b - 0.5) > 0.05
