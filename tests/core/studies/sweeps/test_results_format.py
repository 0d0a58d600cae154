import re
from pathlib import Path

import pytest

from rwf_core import InputError
from rwf_core.studies.sweeps.presets import preset
from rwf_core.studies.sweeps.results_file import resume
from rwf_core.studies.sweeps.results_format import MAX_BYTES, parse, to_csv
from rwf_core.studies.sweeps.trials import remaining

# Files as released versions wrote them, with the sweeps that made them. Never edit these; add new ones.
STORED = {
    "format-1-phase-transition.csv": preset(
        "phase-transition", n=(16,), ratios=(2, 6.5), trials=2, algorithms=("rwf", "auto")
    ),
    "format-1-noise.csv": preset(
        "noise", model="complex", n=(16,), levels=(0.01, 1), steps=(0.5,), trials=1, algorithms=("rwf",)
    ),
}
FOLDER = Path(__file__).with_name("stored")
TEXT = (FOLDER / "format-1-phase-transition.csv").read_text()
SWEEP, ROWS = STORED["format-1-phase-transition.csv"], parse(TEXT.encode())[0]


@pytest.mark.parametrize("name", STORED)
def test_stored_files_open_whole_and_resume(name, tmp_path):
    data = (FOLDER / name).read_bytes()
    rows, notes = parse(data)
    assert (to_csv(rows).encode(), notes) == (data, [])
    (tmp_path / name).write_bytes(data)
    with resume(tmp_path / name, STORED[name]) as (done, _):
        assert done == rows
        assert not list(remaining(STORED[name], done))


@pytest.mark.parametrize(
    "saved",
    [
        pytest.param(TEXT.replace("\n", "\r\n").encode("utf-8-sig"), id="byte-order mark"),
        pytest.param(
            TEXT.replace(",", ";").replace(".", ",").replace("e-", "E-").encode("utf-8-sig"), id="decimal commas"
        ),
        pytest.param(("sep=;\n" + TEXT.replace(",", ";")).encode(), id="separator line"),
        pytest.param(TEXT.replace(",", "\t").encode("utf-16"), id="Unicode text"),
        pytest.param(re.sub(r"[^,\n]+", lambda cell: f'"{cell[0].replace(".", ",")}"', TEXT).encode(), id="quoted"),
        pytest.param((TEXT.replace("\n", ",remark\n") + ",,,\n\n").encode(), id="extra column and blank rows"),
        pytest.param("\n".join(",".join(line.split(",")[::-1]) for line in TEXT.splitlines()).encode(), id="reordered"),
    ],
)
def test_as_a_spreadsheet_saves_it(saved):
    assert parse(saved) == (ROWS, [])


def test_a_half_written_or_repeated_line_is_left_out_with_a_note():
    rows, notes = parse(TEXT[:-30].encode())
    assert rows == ROWS[:-1]
    assert "incomplete" in notes[0]
    assert parse((TEXT + TEXT).encode()) == (ROWS, ["8 repeated rows were counted once."])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "empty"),
        ("a,b\n1,2\n", "no format_version column"),
        ("PK\x03\x04", "workbook"),
        (TEXT.splitlines()[0] + "\n", "no results"),
        (TEXT.replace("\n1,", "\n2,"), "format version 2"),
        (TEXT.replace(",error,", ",err,"), "lacks these columns: error"),
        (TEXT.replace(",auto,", ",=cmd(),", 1), "Line 3: algorithm"),
        (TEXT.replace(",6.5,", ",nan,"), "ratio is 'nan'"),
        (TEXT.replace(".", ","), "semicolons"),
    ],
    ids=lambda value: value[-20:],
)
def test_faults_are_named(text, cause):
    with pytest.raises(InputError, match=cause):
        parse(text.encode())


def test_size_limit():
    with pytest.raises(InputError, match="50 MB"):
        parse(bytes(MAX_BYTES + 1))


def test_resuming_from_a_cut_at_any_byte_loses_and_repeats_nothing(tmp_path):
    path = tmp_path / "results.csv"
    for length in range(len(TEXT) + 1):
        path.write_bytes(TEXT[:length].encode())
        with resume(path, SWEEP) as (done, append):
            for row in ROWS[len(done) :]:
                append(row)
        assert path.read_text() == TEXT


@pytest.mark.parametrize(
    ("text", "cause"), [(TEXT[:-9], "different settings"), ("my notes", "not a sweep file")], ids=["sweep", "notes"]
)
def test_another_file_is_refused_and_untouched(text, cause, tmp_path):
    path = tmp_path / "results.csv"
    path.write_text(text)
    with pytest.raises(InputError, match=cause), resume(path, STORED["format-1-noise.csv"]):
        pass
    assert path.read_text() == text


def test_two_sweeps_cannot_write_one_file(tmp_path):
    path = tmp_path / "results.csv"
    with resume(path, SWEEP), pytest.raises(InputError, match="Another sweep"), resume(path, SWEEP):
        pass
