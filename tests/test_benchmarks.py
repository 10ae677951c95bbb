"""The benchmark scripts refuse missing data, and change the docs only when asked to."""

from types import SimpleNamespace

import pytest

from tests.benchmarks import data, experiments, paper, speed

PAGE = "before\n<!-- batches -->\nold table\n<!-- end -->\nafter\n"


@pytest.fixture
def page(tmp_path, monkeypatch):
    """A stand-in for docs/experiments.md, which the script is pointed to."""
    (tmp_path / "docs" / "figures").mkdir(parents=True)
    monkeypatch.setattr(experiments, "DOCS", tmp_path / "docs")
    path = tmp_path / "docs" / "experiments.md"
    path.write_text(PAGE)
    return path


@pytest.fixture
def folder(tmp_path):
    """A folder in which each of the paper's sets is a table that needs two rules."""
    (tmp_path / "sets").mkdir()
    for name in paper.ACCURACY:
        (tmp_path / "sets" / f"{name}.csv").write_text("x,label\n0,a\n1,a\n8,b\n9,b\n")
    return tmp_path / "sets"


@pytest.mark.parametrize("flags", [[], ["--write"]])
def test_a_mistyped_or_empty_folder_is_refused(page, tmp_path, flags):
    for wrong in (tmp_path / "mistyped", tmp_path / "docs"):
        with pytest.raises(SystemExit, match=wrong.name):
            experiments.main([str(wrong), "--part", "batches", *flags])
    assert page.read_text() == PAGE


@pytest.mark.parametrize("flags", [[], ["--write"]])
def test_a_missing_set_is_refused_by_name(page, folder, flags):
    (folder / "thyroid.csv").unlink()
    with pytest.raises(SystemExit, match="lacks thyroid:"):
        experiments.main([str(folder), "--part", "batches", *flags])
    assert page.read_text() == PAGE


def test_some_of_the_sets_cannot_replace_the_page(page, folder, capsys):
    for arguments in ([], [str(folder), "--only", "qsar"]):
        with pytest.raises(SystemExit):
            experiments.main([*arguments, "--part", "batches", "--write"])
        assert "needs all the data sets" in capsys.readouterr().err
    assert page.read_text() == PAGE


def test_the_default_is_to_print(page, folder, capsys):
    experiments.main([str(folder), "--part", "batches"])
    assert "| qsar | 2 | 223 |" in capsys.readouterr().out
    assert page.read_text() == PAGE


def test_write_replaces_only_the_marked_table(page, folder):
    experiments.main([str(folder), "--part", "batches", "--write"])
    head, _, table = page.read_text().partition("| data |")
    assert head == "before\n<!-- batches -->\n"
    assert table.endswith("| thyroid | 2 | 618 |\n<!-- end -->\nafter\n")


def test_write_saves_a_figure(page, folder):
    experiments.main([str(folder), "--part", "bars", "--write"])
    assert [path.name for path in (page.parent / "figures").iterdir()] == ["fig-6-1.png"]


def test_only_a_set_that_keel_is_known_to_lack_is_left_out(tmp_path, monkeypatch, capsys):
    raw = tmp_path / "data" / "balanced" / "raw"
    raw.mkdir(parents=True)
    (raw / "ionosphere.dat").write_text("0,a\n1,b\n")
    monkeypatch.setattr(data, "find_spec", lambda _: SimpleNamespace(origin=tmp_path / "x.py"))
    assert [name for name, _ in data.tables(None, ["iono", "qsar"])] == ["iono"]
    assert "qsar" in capsys.readouterr().err
    for names in (["qsar"], ["iono", "mistyped"], ["iono", "segm"]):
        with pytest.raises(SystemExit, match=names[-1]):
            data.tables(None, names)


def test_speed_refuses_a_folder_with_no_large_table(folder):
    with pytest.raises(SystemExit, match="5,000 rows"):
        speed.ratios(data.tables(folder))
