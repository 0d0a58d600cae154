import csv
import re

import pytest

from rwf_core import InputError
from rwf_core.studies.sweeps.results_format import MAX_BYTES, parse, to_csv
from rwf_core.studies.sweeps.summary import mixed_recipes_note
from tests.core.studies.sweeps.samples import NEW, OLD, SPARSE, TEXTS

TEXT = TEXTS[NEW]
SAVED = {
    "byte-order mark": lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
    "decimal commas": lambda text: text.replace(",", ";").replace(".", ",").replace("e-", "E-").encode("utf-8-sig"),
    "separator line": lambda text: ("sep=;\n" + text.replace(",", ";")).encode(),
    "Unicode text": lambda text: text.replace(",", "\t").encode("utf-16"),
    "quoted": lambda text: re.sub(r"[^,\n]+", lambda cell: f'"{cell[0].replace(".", ",")}"', text).encode(),
    "extra column and blank rows": lambda text: (text.replace("\n", ",remark\n") + ",,,\n\n").encode(),
    "reordered": lambda text: "\n".join(",".join(line.split(",")[::-1]) for line in text.splitlines()).encode(),
    "some decimal commas": lambda text: re.sub(r"\.0;", ",0;", text.replace(",", ";")).encode(),
    "grouped digits": lambda text: text.replace(",", ";").replace(".", ",").replace(";1000;", ";1.000,0;").encode(),
    "no final line break": lambda text: text.rstrip().encode(),
}


def rows_of(text):
    return parse(text.encode())[0]


@pytest.mark.parametrize("name", TEXTS)
def test_stored_files_open_whole(name):
    rows, notes = parse(TEXTS[name].encode())
    before, after = (list(csv.DictReader(text.splitlines())) for text in (TEXTS[name], to_csv(rows)))
    assert after == [
        {"version": "v1.0.0"} | cells | {"format_version": "3" if name == SPARSE else "2"} for cells in before
    ]
    assert not notes


@pytest.mark.parametrize("name", [OLD, NEW, SPARSE])
@pytest.mark.parametrize("way", SAVED)
def test_as_a_spreadsheet_saves_it(way, name):
    assert parse(SAVED[way](TEXTS[name])) == (rows_of(TEXTS[name]), [])


@pytest.mark.parametrize("name", [OLD, NEW, SPARSE])
def test_a_half_written_or_repeated_line_is_left_out_with_a_note(name):
    text = TEXTS[name]
    for cut in range(2, len(text.splitlines()[-1])):
        rows, notes = parse(text[:-cut].encode())
        assert rows == rows_of(text)[:-1]
        assert "incomplete" in notes[0]
    assert parse((text + text).encode()) == (rows_of(text), ["8 repeated rows were counted once."])


def test_a_row_of_totals_or_units_is_left_out_with_a_note():
    header, *lines = TEXT.splitlines(keepends=True)
    rows, (note,) = parse("".join([header, ",,,-,-\n", *lines, "Total,,,128,34.0\n"]).encode())
    assert rows == rows_of(TEXT)
    assert note.startswith("Line 2 and 1 more hold no trial")


def test_joined_files_of_both_formats_open_whole():
    old, new = TEXTS[OLD], TEXTS[NEW]
    assert rows_of(old + new + old) == rows_of(old) + rows_of(new)


def test_sparse_and_other_rows_share_a_file():
    rows = rows_of(TEXTS[OLD] + TEXTS[SPARSE] + TEXT)
    assert [row.sparsity for row in rows] == [None] * 8 + [3] * 8 + [None] * 8
    assert rows_of(to_csv(rows)) == rows


def test_an_owners_column_named_sparsity_stays_their_own_in_an_older_file():
    assert rows_of(TEXT.replace("\n", ",sparsity,sparsity\n")) == rows_of(TEXT)


def test_only_auto_rows_of_different_versions_are_reported():
    rows = rows_of(TEXT + TEXT.replace("v2.0.0", "v2.1.0"))
    assert [row.algorithm for row in rows].count("auto") == 8  # another recipe's rows are no repeats
    assert "4 from 2.0.0, 4 from 2.1.0" in mixed_recipes_note(rows)
    assert mixed_recipes_note(rows_of(TEXT)) is None
    assert mixed_recipes_note(rows_of(TEXT) + [row for row in rows_of(TEXTS[OLD]) if row.algorithm == "rwf"]) is None


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "empty"),
        ("a,b\n1,2\n", "no format_version column"),
        ("PK\x03\x04", "workbook"),
        (TEXT.splitlines()[0] + "\n", "no results"),
        (TEXT.replace("\n2,", "\n3,"), "format version 3, but lacks these columns: sparsity"),
        (TEXTS[SPARSE].replace(",3,s", ",33,s"), "sparsity is 33"),
        (TEXT.replace("\n2,", "\n4,"), "format version 4"),
        (TEXT.replace("\n2,", "\n0,"), "should be 1 or 2"),
        (TEXT.replace(",error,", ",err,"), "lacks these columns: error"),
        (TEXTS[OLD].replace("\n1,", "\n2,"), "lacks these columns: version"),
        (TEXT.replace("v2.0.0", "=cmd()"), "Line 2: version"),
        (TEXT.replace(",auto,", ",=cmd(),", 1), "Line 3: algorithm"),
        (TEXT.replace(",6.5,", ",nan,"), "ratio is 'nan'"),
        (TEXT.replace(".", ","), "semicolons"),
        (TEXT.replace(",6.5,", ',"6,500",'), "ratio is '6,500'"),
        (TEXT.replace(",1000,", ",1.000,"), "max_passes is '1.000'"),
        (TEXT.replace(",522671568,", ",5.22672E+08,"), "seed .* with all its digits"),
    ],
    ids=lambda value: value[-20:],
)
def test_faults_are_named(text, cause):
    with pytest.raises(InputError, match=cause):
        parse(text.encode())


def test_size_limit():
    with pytest.raises(InputError, match="50 MB"):
        parse(bytes(MAX_BYTES + 1))
