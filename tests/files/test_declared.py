"""What a text file declares about its table wins over what its cells look like."""

import re
from datetime import datetime

import pytest

import reffr
from reffr import InputError
from reffr.data.cells.dates import from_date
from tests.support.reading import ROWS, SIZES, understood

pytestmark = pytest.mark.filterwarnings("ignore::reffr.DataWarning")

ARFF = "@relation r\n@attribute size numeric\n@attribute kind {small,large}\n@data\n"


def lines(form):
    return "".join(
        form.format(i=i, size=size, kind=kind) + "\n" for i, (size, kind) in enumerate(ROWS)
    )


@pytest.mark.parametrize(
    "text",
    [
        ",size,kind\n" + lines("{i},{size},{kind}"),
        '"","size","kind"\n' + lines('"r{i}",{size},"{kind}"'),
        '"size" "kind"\n' + lines('"{i}" {size} "{kind}"'),
        "size\tkind\n" + lines("row {i}\t{size}\t{kind}"),
    ],
)
def test_the_names_of_the_rows_are_left_out(text, write):
    summary = reffr.fit(reffr.read(write(text))).summary
    assert "12 rows; target kind" in summary
    assert "numbers: size\n" in summary
    assert re.search("left out.*'x0'.*identifier", summary)


def test_a_header_of_numbers_from_pandas_is_no_row(write):
    data = reffr.read(write("0,1,2\n" + lines("{size},{i},{kind}")))
    assert (len(data), data.names, data.target) == (12, ("0", "1"), "2")


@pytest.mark.parametrize("gap", [",", " "])
def test_the_sign_before_the_header_of_savetxt_is_no_part_of_a_name(gap, write):
    data = reffr.read(write(f"# size{gap}n\n" + lines(f"{{size}}{gap}{{i}}")))
    assert understood(data) == {"size": SIZES}


def test_quoted_cells_may_hold_lines_that_look_like_rows(write):
    data = reffr.read(write('text,kind\n"a,b\nc",x\n"d,e\nf",y\n'))
    assert understood(data) == {"text": ["a,b\nc", "d,e\nf"]}


def test_a_file_of_one_column_has_a_header_and_a_unit(write):
    model = reffr.fit(reffr.read(write("mass,kind\n" + lines("{size} kg,{kind}"))))
    assert model.predict(reffr.read(write("mass\n2 kg\n9 kg\n"))).tolist() == ["small", "large"]
    with pytest.raises(InputError, match=r"'mass'.* lb\b.* kg\b"):
        model.predict(reffr.read(write("mass\n2 lb\n9 lb\n")))


@pytest.mark.parametrize(
    "rows", ["{size}\t{kind}", "{size} {kind}", "{size},{kind} % a, b", "{size},'{kind}'%c"]
)
def test_the_rows_that_arff_allows(rows, write):
    data = reffr.read(write(ARFF + lines(rows)))
    assert understood(data) == {"size": SIZES}
    assert data.labels.tolist() == [kind for _, kind in ROWS]


def test_a_stray_line_above_an_arff_header_is_noted(write):
    data = reffr.read(write("% a comment that\nwas wrapped\n" + ARFF + lines("{size},{kind}")))
    assert len(data) == 12
    assert "skipped line 2" in reffr.fit(data).summary


def test_the_weights_of_arff_are_used_or_noted(write):
    data = reffr.read(write(ARFF + "1,small,{30}\n1,large\n1,large,{2}\n"))
    assert reffr.fit(data).predict([[1]]).tolist() == ["small"]
    assert reffr.fit(data, sample_weight=[1, 9, 9]).predict([[1]]).tolist() == ["large"]
    assert re.search("not use.*weights", reffr.fit(data, algorithm="a-cvrc").summary)


def test_the_escapes_of_arff(write):
    data = reffr.read(write(ARFF.replace("numeric", "string") + r"'a\rb\nc\'d',small"))
    assert understood(data) == {"size": ["a\rb\nc'd"]}


@pytest.mark.parametrize(
    ("form", "cell", "moment"),
    [
        ("yyyy-dd-MM", "2024-03-11", datetime(2024, 11, 3)),
        ("MM/dd/yy", "03/11/24", datetime(2024, 3, 11)),
        ("yyyyMMdd'T'HHmm", "20240311T0930", datetime(2024, 3, 11, 9, 30)),
    ],
)
def test_the_declared_format_of_a_date(form, cell, moment, write):
    header = ARFF.replace("numeric", f'date "{form}"')
    assert understood(reffr.read(write(f"{header}{cell},small"))) == {"size": [from_date(moment)]}
    with pytest.raises(InputError, match=r"line 5.*not a date.*declared"):
        reffr.read(write(f"{header}11 March 2024,small"))


KEEL = ARFF.replace("@attribute size", "@attribute batch {{small,large}}\n@attribute size")
KEEL = KEEL.replace("{small,large}\n@data", "{{small,large}}\n{}\n@data")


def test_only_the_inputs_of_keel_are_used(write):
    text = KEEL.format("@inputs size\n@outputs kind") + lines("{kind},{size},{kind}")
    model = reffr.fit(reffr.read(write(text)))
    assert list(model.importances) == ["size"]
    assert "left out column 'batch'" in model.summary


def test_of_two_outputs_one_must_be_named_and_the_other_is_not_learnt(write):
    path = write(KEEL.format("@outputs batch, kind") + lines("{kind},{size},{kind}"))
    with pytest.raises(InputError, match=r"outputs.*'batch', 'kind'"):
        reffr.read(path)
    assert list(reffr.fit(reffr.read(path, "batch")).importances) == ["size"]


@pytest.mark.parametrize(("header", "first"), [("size,kind\n", 14), (ARFF, 17)])
def test_broken_lines_are_refused_or_each_reported(header, first, write):
    path = write(header + lines("{size},{kind}") + "1,small,3\n2,small\n4\n")
    with pytest.raises(InputError, match=rf"line {first}: .*\(--skip-bad-lines\)"):
        reffr.read(path)
    data = reffr.read(path, skip_bad_lines=True)
    assert understood(data) == {"size": [*SIZES, 2]}
    assert all(f"skipped line {n}:" in reffr.fit(data).summary for n in (first, first + 2))
