import gzip
import json
import re
import subprocess
import sys

TABLE = "height,colour,kind\n1.5,red,low\n2.0,red,low\n3.5,red,high\n"


def test_demo(run):
    status, out, _ = run("demo")
    assert status == 0
    assert re.search("IF petal .* THEN setosa", out)
    assert out.index("by a-cvrc") < out.index("key set") < out.index("by compact")
    assert "agree on 150 of 150" in out
    assert int(re.search(r"held out: (\d+)%", out)[1]) >= 90
    assert 0 < int(re.search(r"saved (\d+)%", out)[1]) < 100


def test_fit_prints_rules_in_the_files_units(run, write):
    status, out, err = run("fit", write(gzip.compress(TABLE.encode())), "--algorithm", "a-cvrc")
    assert status == 0
    assert "IF height < 3.5 THEN low  (2 rows, 100%)" in out
    assert all(part in err for part in ("3 rows", "target kind", "2 classes"))


def test_reducts(run, write):
    assert run("reducts", write(TABLE)).out.splitlines()[2].split() == ["1", "0.75", "{height}"]
    result = json.loads(run("reducts", write(TABLE), "--json", "--alpha", "1/8").out)
    assert (result["reducts"], result["consistence"]) == ([[0]] * 3, [1, 0.875, 0.875])


def test_bad_input_is_a_message_and_status_2(run, write, tmp_path):
    for arguments, cause in [
        (["fit", tmp_path / "absent.csv"], "No such file"),
        (["fit", tmp_path], "directory"),
        (["fit", write(TABLE), "--target", "size"], "no column 'size'"),
        (["reducts", write(TABLE), "--alpha", "1"], "alpha"),
        (["reducts", write(TABLE), "--alpha", "1/0"], "alpha"),
        ([], "COMMAND"),
    ]:
        status, out, err = run(*arguments)
        assert (status, out) == (2, "")
        assert cause in err


def test_standard_input_and_a_closed_pipe():
    command = [sys.executable, "-m", "reffr", "reducts", "-"]
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    assert b"{height}" in subprocess.run(command, input=TABLE.encode(), capture_output=True).stdout
    with subprocess.Popen(command, **pipes) as process:
        process.stdout.close()
        process.stdin.write(TABLE.encode())
        process.stdin.close()
        assert (process.stderr.read(), process.wait()) == (b"", 0)
