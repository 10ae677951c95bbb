"""What is too big is refused early, and a run that is cut short ends quietly."""

import errno
import gzip
import subprocess
import sys

import openpyxl
import pytest

from reffr.cli import output
from reffr.common import file_bytes
from reffr.files import layout, options


@pytest.mark.parametrize(
    "header", ["n,kind\n", "@relation r\n@attribute n real\n@attribute kind {a}\n@data\n"]
)
def test_too_many_rows_are_refused_before_the_rest_is_parsed(header, run, write, monkeypatch):
    monkeypatch.setattr(options, "MAX_ROWS", 100)
    result = run("fit", write(header + "1,a\n" * 30_000 + '2,"never closed'))
    assert (result.status, result.out) == (2, "")
    assert "too many rows" in result.err and "limit is 100" in result.err


def test_too_many_columns(run, write, monkeypatch):
    monkeypatch.setattr(layout, "MAX_COLUMNS", 3)
    assert "over 3 columns" in run("fit", write("a,b,c,d\n1,2,3,4\n")).err


def test_too_long_a_line(run, write, monkeypatch):
    monkeypatch.setattr(file_bytes, "MAX_LINE_BYTES", 2 << 20)
    assert "over 2 MB" in run("fit", write(gzip.compress(b"1," * (2 << 20)))).err


def test_too_much_when_unpacked(run, write, tmp_path, monkeypatch):
    monkeypatch.setattr(file_bytes, "MAX_BYTES", 20_000)
    book = openpyxl.Workbook()
    for _ in range(500):
        book.active.append([1, "a"])
    book.save(tmp_path / "book.xlsx")
    assert (tmp_path / "book.xlsx").stat().st_size < 20_000
    for path in (write(gzip.compress(b"1,a\n" * 6000)), tmp_path / "book.xlsx"):
        assert "unpacks to over" in run("fit", path).err


def test_predict_skips_and_reports_a_bad_line_in_any_batch(run, write, tmp_path):
    run("fit", write("n,m,kind\n" + "1,0,a\n2,0,b\n" * 10), "-o", tmp_path / "model.json")
    rows = write("n,m\n" + ("1,0\n" * 3000 + "1,2,3\n") * 2)
    result = run("predict", tmp_path / "model.json", rows, "--skip-bad-lines")
    assert (result.status, result.out.count("\na,")) == (0, 6000)
    assert "skipped line 3002" in result.err and "skipped line 6003" in result.err


def test_ctrl_c_while_numpy_loads():
    script = """
import sys
class Interrupt:
    def find_spec(self, name, *_):
        if name == "numpy":
            raise KeyboardInterrupt
sys.meta_path.insert(0, Interrupt())
from reffr.cli import main
sys.exit(main(["demo"]))
"""
    result = subprocess.run([sys.executable, "-c", script], capture_output=True)
    assert (result.returncode, result.stderr) == (130, b"")


@pytest.mark.parametrize("code", [errno.EPIPE, errno.EINVAL])
def test_a_closed_pipe_is_no_error_on_any_system(code, run, monkeypatch):
    def closed(text):
        raise OSError(code, "closed")

    monkeypatch.setattr(output.os, "dup2", lambda *_: None)
    monkeypatch.setattr(sys.stdout, "fileno", lambda: 1)
    monkeypatch.setattr(sys.stdout, "write", closed)
    assert run("demo") == (0, "", "")


@pytest.mark.parametrize(("stream", "name"), [("stdin", "input"), ("stdout", "output")])
def test_a_closed_stream_is_named(stream, name, run, monkeypatch):
    with monkeypatch.context() as patched:
        patched.setattr(sys, stream, None)
        result = run("fit", "-")
    assert result.status == 2 and f"standard {name}" in result.err


@pytest.mark.skipif(sys.platform != "linux", reason="needs a limit on the size of files")
@pytest.mark.parametrize("unbuffered", ["", "1"])
def test_output_that_is_cut_short_is_an_error(unbuffered, tmp_path, monkeypatch):
    script = """
import resource, sys
from reffr.cli import main
resource.setrlimit(resource.RLIMIT_FSIZE, (50, 50))
sys.exit(main(["vectors", "--schema"]))
"""
    monkeypatch.setenv("PYTHONUNBUFFERED", unbuffered)
    with (tmp_path / "out").open("w") as out:
        command = [sys.executable, "-B", "-c", script]
        result = subprocess.run(command, stdout=out, stderr=subprocess.PIPE, text=True)
    assert (result.returncode, result.stderr) == (2, "reffr: [Errno 27] File too large\n")
