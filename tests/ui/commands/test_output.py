from pathlib import Path

from rwf_ui.commands.output import replace_file


def test_a_result_is_kept_under_another_name_if_its_file_cannot_be_replaced(tmp_path, monkeypatch, capsys):
    def locked(self, target):
        raise PermissionError(13, "Access is denied")

    for name in ("out.csv", "out-2.csv"):
        (tmp_path / name).write_bytes(b"old")
    monkeypatch.setattr(Path, "replace", locked)
    assert replace_file(tmp_path / "out.csv", b"new").name == "out-3.csv"
    kept = {path.name: path.read_bytes() for path in tmp_path.iterdir()}
    assert kept == {"out.csv": b"old", "out-2.csv": b"old", "out-3.csv": b"new"}
    assert "out-3.csv" in capsys.readouterr().out
