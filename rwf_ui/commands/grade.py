"""`rwf-lab grade`: marks for the records that students hand in."""

from pathlib import Path

import click
from tqdm import tqdm

from rwf_core import InputError

from .output import check_output, replace_file


@click.command()
@click.argument(
    "records", nargs=-1, required=True, type=click.Path(path_type=Path, readable=False), metavar="RECORD..."
)
@click.option("-o", "--out", type=click.Path(path_type=Path), default="marks.csv", show_default=True, help="The marks.")
def grade(records: tuple[Path, ...], out: Path) -> None:
    """Mark homework: compute each answer in the RECORD files again, and write a row for each student.

    A record that cannot be read is named and left out. This is practice, not proof against cheating.
    """
    # The lessons bring Streamlit and every page with them, which the other commands can do without.
    from ..course.marks import mark_students, marks_csv
    from ..course.record import MAX_BYTES, parse_record

    check_output(out, (".csv",), records)
    readable = []
    for path in records:
        try:
            with path.open("rb") as file:
                readable.append((path.name, parse_record(file.read(MAX_BYTES + 1))))
        except (InputError, OSError) as error:
            click.echo(f"Left out {str(path)!r}: {getattr(error, 'strerror', error)}", err=True)
    if not readable:
        raise InputError(f"No record could be read, so {out} was not written.")
    students = mark_students(tqdm(readable, "Marking", unit="record", leave=False, disable=None))
    replace_file(out, marks_csv(students))
    count = f"{len(students)} student{'s' * (len(students) > 1)}"
    click.echo(f"{out} has the marks of {count}, from {len(readable)} of {len(records)} records.")
