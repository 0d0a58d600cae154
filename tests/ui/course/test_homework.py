"""From a lecturer's ticks through a student's record to the marks."""

import csv
import io
import json
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from urllib.parse import urlsplit

import pytest
from click.testing import CliRunner
from hypothesis import given, settings
from hypothesis import strategies as some

from rwf_core import InputError
from rwf_ui.commands.grade import grade
from rwf_ui.course.lessons import LESSONS
from rwf_ui.course.marks import mark_students, marks_csv
from rwf_ui.course.place import Place
from rwf_ui.course.record import Record, Work, parse_record, work_from_link, work_to_link
from rwf_ui.course.student import seed_of
from rwf_ui.plotting import charts
from tests.ui.course.playing import follow, reloaded
from tests.ui.visit import control, visit, words

STORED = Path(__file__).with_name("stored") / "format-1.json"  # as a release wrote it: never rewrite it
NAME = "Zoë *李* <b>"


def graded(folder, *files):
    outcome = CliRunner().invoke(grade, [*map(str, files), "-o", str(folder / "marks.csv")], catch_exceptions=False)
    return rows_of((folder / "marks.csv").read_bytes()), outcome.stderr.splitlines()


def rows_of(data):
    return list(csv.DictReader(io.StringIO(data.decode("utf-8-sig"), newline="")))


def solution(name):
    return float(LESSONS[name].task_for(seed_of(NAME)).solutions[0].split("=")[1])


def test_from_the_lecturers_link_to_the_marks_with_a_reload_at_every_step(tmp_path, monkeypatch):
    downloads = {}
    monkeypatch.setattr(charts, "download", lambda _, make, file_name, help=None: downloads.update({file_name: make}))
    app = visit("start", "lesson=assign")
    for name in ("signs", "step", "noise-floor"):
        control(app, "checkbox", LESSONS[name].title).check()
    app = visit("start", urlsplit(app.run().code[0].value).query)
    app.text_input[0].set_value(NAME)
    app = reloaded(control(app, "button", "Begin").click().run())
    assert f"For {NAME}" in words(app.markdown)

    app = follow(follow(app, "Start the homework"), "Mostly the small ones")
    app = follow(follow(app, "Explain it"), "Try a task")
    app = reloaded(
        control(app, "number_input", "**Your answer:** Angle of the start, in degrees")
        .set_value(solution("signs"))
        .run()
    )
    assert "Done." in words(app.markdown)

    app = follow(follow(app, "Next lesson"), "It zigzags")
    app = follow(follow(follow(app, "Homework"), "A longer step"), "It never arrives")  # too late
    app = follow(follow(app, "Explain it"), "Try a task")
    app = reloaded(control(app, "button", "Show a hint").click().run())
    app.number_input[0].set_value(0.9)
    app = reloaded(control(app, "button", "Run it").click().run())
    app = reloaded(control(app, "number_input", "RWF step").set_value(solution("step")).run())
    app = reloaded(control(app, "number_input", "RWF step").set_value(3.0).run())  # exploring on
    assert "You have done 2 of 3" in words(follow(app, "Homework").markdown)

    (record := tmp_path / "homework-Zoë-李-b.json").write_bytes(downloads[record.name]())
    (row,), faults = graded(tmp_path, record)
    expected = {"student": NAME, "tasks right": "2", "tasks assigned": "3", "guesses right": "1", "hints used": "1"}
    expected |= {"signs": "right", "step": "right", "step guess": "wrong", "step prediction": "wrong"}
    assert row.items() >= (expected | {"noise-floor": "no answer"}).items()
    assert not faults

    for answer in ({"step_rwf": "0.7"}, {"step_rwf": "nan"}, {"step_rwf": str(solution("step")), "ratio": "20"}):
        edited = json.loads(record.read_bytes())
        edited["lessons"]["step"]["answer"] = answer
        (tmp_path / "edited.json").write_text(json.dumps(edited))
        (row,), _ = graded(tmp_path, tmp_path / "edited.json")
        assert (row["step"], row["signs"], row["tasks right"]) == ("wrong", "right", "1")


def test_a_stored_record_of_format_1_keeps_its_marks(tmp_path):
    (row,), _ = graded(tmp_path, STORED)
    assert row["student"] == "Zoë Müller 李"
    marks = {name: row[name] for name in parse_record(STORED.read_bytes()).lessons}
    assert marks == {"phases": "right", "signs": "right", "step": "right", "noise-floor": "wrong", "masks": "no answer"}
    assert (row["step prediction"], row["step guess"], row["hints used"]) == ("wrong", "right", "3")


def test_each_damaged_record_gets_one_line_and_the_rest_are_marked(tmp_path):
    whole = STORED.read_bytes()
    damaged = {
        "cut off": whole[:-40],
        "not a homework record": b"[1, 2]",
        "no record at all": b"[" * 50_000,
        "too large": b" " * 200_000 + whole,
        "Update RWF Lab": whole.replace(b'"format_version": 1', b'"format_version": 2'),
        "'hints' must be": whole.replace(b'"hints": 2', b'"hints": "two"'),
    }
    for count, data in enumerate(damaged.values()):
        (tmp_path / f"{count}.json").write_bytes(data)
    rows, faults = graded(tmp_path, *sorted(tmp_path.iterdir()), tmp_path / "missing.json", STORED)
    assert len(rows) == 1
    assert [cause in line for cause, line in zip([*damaged, "missing.json"], faults, strict=True)] == [True] * 7


def test_marks_are_kept_if_no_record_can_be_read(tmp_path):
    (tmp_path / "marks.csv").write_text("earlier")
    with pytest.raises(InputError, match="No record could be read"):
        graded(tmp_path, tmp_path)
    assert (tmp_path / "marks.csv").read_text() == "earlier"


def test_two_records_of_one_student_make_one_row_with_the_best_of_each():
    stored = parse_record(STORED.read_bytes())
    later = Record(" zoë  müller 李", {"step": Work("a", 2, "", {"step_rwf": "0.1"}), "gone": Work()})
    (row,) = rows_of(marks_csv(mark_students([("a", stored), ("b", later)])))
    assert (row["step"], row["step hints"], row["gone"], row["records"]) == ("right", "2", "unknown lesson", "a; b")


@pytest.mark.parametrize(
    ("name", "is_guarded"),
    [
        *((name, True) for name in ("=1+1", "+49 30", "-x", "@SUM(A1)", "＝1", "007", "1e5", "3-4", "1" * 16, "TRUE")),
        *((name, False) for name in ("2400037", "محمد", "Ольга", 'O"Neil, J; =1', "می‌رود")),
    ],
)
def test_a_name_stays_text_in_a_spreadsheet(name, is_guarded):
    (row,) = rows_of(marks_csv(mark_students([("file", parse_record(Record(name, {}).to_bytes()))])))
    assert row["student"] == "'" * is_guarded + name


def test_a_link_that_was_cut_off_says_so_and_claims_no_tick():
    work = work_to_link({"step": Work("c", 0, "", {"step_rwf": "1.1"})})
    app = visit("start", {"homework": "step,noise-fl", "student": "Ada", "done": "7", "work": work[:-9]})
    assert "'noise-fl'" in words(app.warning)
    assert "cut off or damaged" in words(app.warning)
    assert "You have done 0 of 1" in words(app.markdown)


texts = some.text(max_size=8)
works = some.builds(Work, texts, some.integers(0, 9), texts, some.dictionaries(texts, texts, max_size=2))


@settings(max_examples=60, derandomize=True, deadline=None)
@given(some.dictionaries(texts, works, max_size=3), texts)
def test_any_work_comes_back_from_a_record_and_from_a_link(lessons, name):
    assert work_from_link(work_to_link(lessons)) == lessons
    place = Place.read({"homework": "step", "student": f"A{name}", "work": work_to_link(lessons)}, "start")
    assert Place.read(place.link, "start") == place
    record = Record(place.student, lessons)
    assert parse_record(record.to_bytes()) == record


@settings(max_examples=150, derandomize=True, deadline=None)
@given(some.integers(0, 800), some.binary(max_size=3))
def test_a_record_with_any_bytes_changed_is_refused_or_read(position, noise):
    whole = STORED.read_bytes()
    with suppress(InputError):
        record = parse_record(whole[:position] + noise + whole[position + 2 :])
        assert marks_csv(mark_students([("file", replace(record, lessons={}))])).count(b"\r\n") == 2
