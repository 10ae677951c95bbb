"""A new column that is written in another way than in training."""

import numpy as np
import pytest

import reffr
from reffr.cli import main

SHARES = reffr.fit({"share": [0.05, 0.2, 0.7, 0.9]}, list("aabb"))


def test_a_percentage_is_a_fraction_where_training_had_fractions():
    assert SHARES.predict({"share": ["5%", "80 %", "0.1", 0.8]}).tolist() == list("abab")
    assert SHARES.explain({"share": "57%"}).findings[0].value == 0.57


def test_so_it_is_in_every_batch_of_a_long_file(tmp_path, write, capsys):
    SHARES.save(tmp_path / "model.json")
    path = write("share\n" + "".join(f"{i / 1000}%\n" for i in range(6000)))
    assert main(["predict", str(tmp_path / "model.json"), str(path)]) == 0
    assert {line[0] for line in capsys.readouterr().out.splitlines()[1:]} == {"a"}


def test_a_percentage_is_refused_where_it_could_mean_either():
    with pytest.raises(reffr.InputError, match=r"'ratio'.*%.*up to 3"):
        reffr.fit({"ratio": [0.5, 3]}, [0, 1]).predict({"ratio": ["150%"]})
    assert reffr.fit({"rate": [5, 90]}, [0, 1]).predict({"rate": ["80%"]}).tolist() == [1]


@pytest.mark.parametrize("fitted", [[0, 1], [False, True]])
@pytest.mark.parametrize(
    "given", [[True, False], np.array([True, False]), ["TRUE", "false"], [1, 0], ["1", "0"]]
)
def test_true_and_false_are_1_and_0(fitted, given):
    model = reffr.fit({"flag": fitted}, ["off", "on"])
    assert model.predict({"flag": given}).tolist() == ["on", "off"]
