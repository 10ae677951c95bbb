"""A second header or a row of units is left out or named, and a row of data is never left out."""

import pytest

import reffr
from reffr.cli import main
from reffr.files.batches import BATCH_ROWS

pytestmark = pytest.mark.filterwarnings("ignore::reffr.DataWarning")

HEADER, ROWS = "size,mass,kind\n", "1.5,3,a\n2,4,a\n8,3,b\n9,4,b\n" * 6
ANSWERS = "".join(f"{7 * i},{'yes,a' if i % 2 else 'no,b'}\n" for i in range(24))


@pytest.fixture
def saved(tmp_path):
    def save(text):
        (tmp_path / "table.csv").write_text(text, encoding="utf-8")
        return str(tmp_path / "table.csv")

    return save


@pytest.mark.parametrize(
    ("text", "lines"),
    [
        (HEADER + "cm,kg,\n" + ROWS, "2"),
        (HEADER + "[cm],-,\n" + ROWS, "2"),
        (HEADER + "How long?,How heavy?,Which kind?\n" + ROWS, "2"),
        (HEADER + "c,c,d\n,,class\n" + ROWS, "2, 3"),
        (HEADER + HEADER + ROWS, "2"),
        (HEADER + ROWS + HEADER, "26"),
        ("who,likes,kind\n,Response,Response\n" + ANSWERS, "2"),
        ("likes,kind\n" + "yes,a\nno,b\n" * 12 + "likes,kind\n", "26"),
    ],
)
def test_an_extra_header_is_left_out(saved, text, lines):
    with pytest.warns(reffr.DataWarning, match=f"second header.*line {lines}$"):
        data = reffr.read(saved(text))
    assert sorted(data.labels) == ["a"] * 12 + ["b"] * 12


@pytest.mark.parametrize("row", ["?,?,c", ",,c", "1,big,c", "big,big,a", "<5,<5,c", "big,,c"])
def test_an_odd_row_of_data_is_kept(saved, row):
    assert len(reffr.read(saved(f"{HEADER}{row}\n{ROWS}"))) == 25


def test_a_doubtful_row_is_kept_and_named(saved):
    with pytest.warns(reffr.DataWarning, match="line 2 was read as data"):
        assert len(reffr.read(saved("who,likes,kind\n,Pick one,Pick one\n" + ANSWERS))) == 25


def test_the_advice_on_a_second_table_leads_to_a_fit(saved):
    path = saved(f"{ROWS}\nSecond region\n{HEADER}{ROWS}")
    with pytest.raises(reffr.InputError, match="skip_bad_lines"):
        reffr.read(path)
    assert reffr.fit(reffr.read(path, skip_bad_lines=True)).summary.startswith("48 rows")


def test_predict_writes_a_line_for_each_row_of_data_in_every_batch(saved, tmp_path, capsys):
    model, copies = str(tmp_path / "model.json"), BATCH_ROWS // 24 + 1
    reffr.fit(reffr.read(saved(HEADER + ROWS))).save(model)
    main(["predict", model, saved((HEADER + "cm,kg,\n" + ROWS * copies) * 2)])
    out, err = capsys.readouterr()
    assert [line[0] for line in out.splitlines()[1:]] == list("aabb") * 12 * copies
    assert "line 2\n" in err and all(f"line {24 * copies + i}\n" in err for i in (3, 4))


@pytest.mark.parametrize(
    "header",
    ["a,a,k\n", "@relation r\n@attribute a real\n@attribute a real\n@attribute k {a,b}\n@data\n"],
)
def test_repeated_names_and_unused_options_reach_the_command_line(saved, capsys, header):
    main(["fit", saved(header + ROWS), "--beta", "0.5"])
    err = capsys.readouterr().err
    assert err.count("'a' is now 'a_1'") == err.count("beta is ignored") == 1


def test_a_row_of_data_that_equals_a_numbered_header_is_kept(saved):
    assert len(reffr.read(saved("0,1,2\n" + "1.5,3,1\n2,4,0\n" * 6 + "0,1,2\n"))) == 13


def test_a_last_column_of_one_remark_is_doubted_as_the_target(saved):
    with pytest.raises(reffr.InputError, match=r"'remark'.*1 different value.*target="):
        reffr.fit(reffr.read(saved("size,mass,kind,remark\n" + ROWS.replace("\n", ",seen\n"))))
