import json
import sys

import pytest

pytest.importorskip("matplotlib")
Image = pytest.importorskip("PIL.Image")

TABLE = "size,kind\n0,<p>\n1,q\n"


@pytest.fixture
def table(tmp_path):
    (tmp_path / "table.csv").write_text(TABLE)
    return tmp_path / "table.csv"


def test_a_page_is_saved_and_the_trace_is_printed_too(run, table, tmp_path):
    status, out, err = run("trace", table, "-o", tmp_path / "steps.HTML")
    page = (tmp_path / "steps.HTML").read_text(encoding="utf-8")
    assert (status, out) == (0, run("trace", table).out) and "Saved" in err
    assert page.count("data:image/png") == out.count("Step ")
    assert "of class &lt;p&gt;" in page


def test_a_gif_has_a_frame_for_each_step(run, table, tmp_path):
    out = run("trace", table, "--algorithm", "cvrc", "--json", "-o", tmp_path / "steps.gif").out
    with Image.open(tmp_path / "steps.gif") as gif:
        assert gif.n_frames == len(json.loads(out)["steps"]) == 2


@pytest.mark.parametrize(
    ("name", "message"),
    [("a.mp4", ".html or .gif"), ("no/a.gif", "no folder"), ("folder.gif", "is a folder")],
)
def test_a_bad_name_is_refused(run, table, tmp_path, name, message):
    (tmp_path / "folder.gif").mkdir()
    status, out, err = run("trace", table, "-o", tmp_path / name)
    assert status and not out and message in err


def test_the_table_is_not_overwritten(run, table):
    file = table.rename(table.with_suffix(".html"))
    status, _, err = run("trace", file, "-o", file)
    assert status and "would overwrite" in err and file.read_text() == TABLE


def test_missing_matplotlib_is_named(run, table, tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib.animation", None)
    status, _, err = run("trace", table, "-o", tmp_path / "steps.gif")
    assert status and "extra `plot`" in err
