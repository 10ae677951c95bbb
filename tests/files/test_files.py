"""A file as people, Windows and spreadsheets save it gives the clean file's values."""

import gzip
from datetime import datetime

import openpyxl
import pytest

import reffr
from reffr import InputError
from reffr.data.cells.dates import from_date
from tests.support.reading import understood

CLEAN = (
    "size,cost,town,kind\n1.5,1200,Zürich,a\n-2.25,35000.5,São Paulo,b\n3,,Zürich,a\n4,7,Oslo,b\n"
)
EXPECTED = {
    "size": [1.5, -2.25, 3, 4],
    "cost": [1200, 35000.5, None, 7],
    "town": ["Zürich", "São Paulo", "Zürich", "Oslo"],
}
SEMICOLONS = CLEAN.replace(",", ";")


SAVED = {
    "clean": CLEAN,
    "gzip": gzip.compress(CLEAN.encode(), mtime=0),
    **{
        name: CLEAN.encode(name)
        for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")
    },
    "decomposed accents": CLEAN.replace("ü", "u\u0308", 1),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "tabs": CLEAN.replace(",", "\t"),
    "bars": CLEAN.replace(",", "|"),
    "semicolons": SEMICOLONS,
    "sep line": "sep=;\n" + SEMICOLONS,
    "decimal comma": SEMICOLONS.replace(".", ","),
    "thousands points": SEMICOLONS.replace(".", ",")
    .replace("1200", "1.200")
    .replace("35000", "35.000"),
    "thousands commas": CLEAN.replace("1200", '"1,200"').replace("35000.5", '"35,000.5"'),
    "thousands spaces": CLEAN.replace("35000", "35\u202f000"),
    "currency": CLEAN.replace("1200", "$1200").replace("35000", "$35000").replace(",7", ",$7"),
    "brackets": CLEAN.replace("-2.25", "(2.25)"),
    "minus sign": CLEAN.replace("-", "−"),
    "spaces": CLEAN.replace(",", " , "),
    "quoted": CLEAN.replace("Oslo", ' "Oslo" '),
    "title": "Report, March\n\n" + CLEAN,
    "padded title": "Report,,,\n,,,\nExported,2024-03-01,,\n" + CLEAN,
    "comments": "# from the lab\n" + CLEAN + "# the end\n",
    "pasted from Markdown": f"```csv\n{CLEAN}```\n",
    "empty rows": CLEAN.replace("a\n", "a\n\n,,,\n  \n"),
    "margins": "".join(f",{line},\n" for line in CLEAN.splitlines()),
    **{
        f"missing as {text}": CLEAN.replace("3,,", f"3,{text},")
        for text in ("?", "NA", "n/a", "NaN", "NULL", "-", "None", "#N/A")
    },
}


@pytest.mark.parametrize("content", SAVED.values(), ids=list(SAVED))
def test_ways_of_saving(write, content):
    data = reffr.read(write(content))
    assert understood(data) == EXPECTED
    assert (data.target, data.labels.tolist()) == ("kind", list("abab"))


@pytest.mark.parametrize(
    ("content", "message", "option", "values"),
    [
        ("v;k\n1.200;a\n3;b\n", "line 2.*'1.200'.*decimal=", {"decimal": ","}, [1200, 3]),
        ("v\tk\n1,200\ta\n3\tb\n", "line 2.*'1,200'.*decimal=", {"decimal": ","}, [1.2, 3]),
        (
            "v,k\nМосква,a\n".encode("cp1251"),
            "line 2.*encoding=",
            {"encoding": "cp1251"},
            ["Москва"],
        ),
        (
            "v,k\n01/02/2024,a\n",
            "line 2.*dayfirst=",
            {"dayfirst": True},
            [from_date(datetime(2024, 2, 1))],
        ),
        ("p,q\nv,k\n1,a\n2,b\n", "line 2.*'v' is not a number", {"skip": 1}, [1, 2]),
        ("v,k\n1,a\n2,b\n#,a\n", "line 4.*'#' is not a number", {"missing": "#"}, [1, 2, None]),
    ],
)
def test_what_is_ambiguous_names_the_option_that_settles_it(
    write, content, message, option, values
):
    with pytest.raises(InputError, match=message):
        understood(reffr.read(write(content)))
    assert understood(reffr.read(write(content), **option)) == {"v": values}


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "is empty"),
        ("a,b\n", "no rows"),
        ("a,b,k\n1,2,x\n1,x\n3,4,y\n", "line 3: 2 fields.* 3"),
        ("a,b,k\n1,2,x\n1,2,5,x\n3,4,y\n", "line 3: 4 fields"),
        ('a,k\n1,x\n2,"y\n3,z\n', "line 3: a quote opens"),
        ('a,k\n1,x\n2,"y\n3,z"\n4,x\n', "line 3: a stray quote"),
        ("a,k\n1.5,x\n\n2.S,y\n3,x\n", "line 4, column 'a': '2.S' is not a number"),
        ("a,k\n1.5,x\n2,y\ninf,x\n", "line 4, column 'a': inf is infinite"),
        ("a,k\n1 kg,x\n2 kg,y\n900 g,x\n", "line 4.*not a number in kg"),
        ("a,k\n2024-01-30,x\n2024-01-31,y\n2024-01-32,x\n", "line 4.*not a date"),
        (gzip.compress(CLEAN.encode(), mtime=0)[:-9], "damaged gzip"),
        (b"PK\x03\x04 and no more", "not a readable xlsx"),
        (b"\xd0\xcf\x11\xe0....", "Save it as xlsx"),
        (bytes(range(1, 128)), "not a text table"),
        ("@relation r\n@attribute a {x,y}\n@data\nz\n", "line 4.*'z' is not among"),
        ("@relation r\n@attribute a real\n@data\n{0 1}\n", "sparse"),
    ],
)
def test_a_broken_file_is_named(write, content, message):
    with pytest.raises(InputError, match=message):
        understood(reffr.read(write(content)))


@pytest.mark.parametrize(
    ("content", "names", "rows"),
    [
        ("1,2,a\n3,4,b\n", ("x0", "x1"), 2),
        ("1  2 a\n3 4   b\n", ("x0", "x1"), 2),
        ("1,5;2,5;a\n3,5;4,5;b\n", ("x0", "x1"), 2),
        ("?,2,a\n3,4,b\n5,6,a\n", ("x0", "x1"), 3),
        ("1,,\n3,4,b\n5,6,a\n", ("x0", "x1"), 3),
        ("red,big,yes\nred,small,no\nblue,big,yes\n", ("x0", "x1"), 3),
        ("colour,size,buy\nred,small,no\nblue,big,yes\n", ("colour", "size"), 2),
        ("0,1,target\n" + "5,3,1\n4,4,0\n" * 3, ("0", "1"), 6),
        (",a,a,k\n0,1,2,x\n1,3,4,y\n", ("x0", "a", "a_2"), 2),
        ('a,note,k\n1,"two\nlines",x\n2,"p, q",y\n', ("a", "note"), 2),
    ],
)
def test_headers(write, content, names, rows):
    data = reffr.read(write(content))
    assert (data.names, len(data)) == (names, rows)


def test_target_by_name_or_index(write):
    path = write(CLEAN)
    assert [reffr.read(path, target).target for target in ("town", "TOWN", 2, -2, "2")] == [
        "town"
    ] * 5
    with pytest.raises(InputError, match="no column 4"):
        reffr.read(path, 4)


@pytest.mark.parametrize(
    ("texts", "labels"),
    [
        ("1 0", [1, 0]),
        ("1.0 -2", [1, -2]),
        ("1.5 2", [1.5, 2.0]),
        ("01 1", ["01", "1"]),
        ("1.1 1.10", ["1.1", "1.10"]),
        ("+ -", ["+", "-"]),
        ("1 ?", [1, None]),
    ],
)
def test_labels(write, texts, labels):
    found = reffr.read(write("v,k\n1,{}\n2,{}\n".format(*texts.split()))).labels.tolist()
    assert (found, list(map(type, found))) == (labels, list(map(type, labels)))


@pytest.mark.parametrize(
    "text",
    [
        "2024-03-25",
        "2024/3/25",
        "25/03/2024",
        "3/25/24",
        "25.03.2024",
        "25 Mar 2024",
        "March 25, 2024",
        "2024-03-25T05:30:00+05:30",
        "3/25/2024 12:00 AM",
    ],
)
def test_dates(write, text):
    assert understood(reffr.read(write(f'v,k\n"{text}",a\n'))) == {"v": [1711324800e6]}


def test_a_few_numbers_among_words_are_categories(write):
    data = reffr.read(write("v,k\n" + "1,a\n2,a\n3,b\nmore,b\n" * 3))
    assert understood(data)["v"][:4] == ["1", "2", "3", "more"]


def test_arff_and_keel(write):
    text = """% a comment
@RELATION r
@attribute 'the size' real [0, 9]
@attribute kind{a,b}
@attribute code { 1, 2, 'NA', 'x, y'}
@outputs kind
@data
1.5, a, 'x, y'
?,b,NA
<null>,a,2 % why not
"""
    data = reffr.read(write(text))
    assert understood(data) == {"the size": [1.5, None, None], "code": ["x, y", "NA", "2"]}
    assert data.labels.tolist() == ["a", "b", "a"]


def test_xlsx(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["read me"])
    sheet = book.create_sheet("data")
    for row in (
        ["Title"],
        [],
        [None, "v", "day", "ok", "k"],
        [None, 0.1 + 0.2, datetime(2024, 3, 25), True, 1],
        [None, 2, None, False, 0],
    ):
        sheet.append(row)
    book.save(tmp_path / "book.xlsx")
    data = reffr.read(tmp_path / "book.xlsx")
    assert understood(data) == {"v": [0.3, 2], "day": [1711324800e6, None], "ok": [True, False]}
    with pytest.raises(InputError, match="no sheet 'other'"):
        reffr.read(tmp_path / "book.xlsx", sheet="other")


def test_an_encoding_is_never_guessed(write):
    path = write("town,k\nOslo,a\nŁódź,b\n".encode("cp1250"))
    with pytest.raises(InputError, match=r"line 3 is not utf-8.*encoding=.*cp1252"):
        reffr.read(path)
    with pytest.raises(InputError, match="'hex' is not a known text encoding"):
        reffr.read(path, encoding="hex")
    assert understood(reffr.read(path, encoding="cp1250")) == {"town": ["Oslo", "Łódź"]}


def test_a_long_cell(write):
    assert reffr.read(write("v,k\n1,a\n2," + "b" * 200_000)).labels[1] == "b" * 200_000
