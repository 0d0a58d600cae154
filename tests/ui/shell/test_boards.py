import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from rwf_ui.measuring.settings import SETTINGS
from rwf_ui.shell.boards import read_edit
from rwf_ui.without_masks.settings import PAD_SETTINGS

DECLARED = {setting.name: setting for setting in (*SETTINGS, *PAD_SETTINGS)}


@pytest.mark.parametrize(
    ("name", "text"),
    [
        *(("x", text) for text in ("nan,1", "1", "1,2,3", "1,", "9,0", "default,1", [1, 2], None, "0" * 2000 + ",1")),
        *(("angles", text) for text in ("", "1,2,3,4,5,6,7", "inf", "-1")),
        *(("drawing", text) for text in ("A" * 383, "A" * 385, "A" * 384 + "\n", "=" * 384, "<b>", {})),
        ("steps", "501"),
        ("steps", 3),
        ("size", "32"),
    ],
    ids=lambda value: repr(value)[:12],
)
def test_what_no_link_could_hold_is_dropped_and_the_rest_is_kept(name, text):
    assert read_edit({name: text, "z": "1,-2"}, DECLARED.values()) == {"z": (1, -2)}


@settings(max_examples=60, deadline=None, derandomize=True)
@given(st.text("0123456789,.-e", max_size=6) | st.text(max_size=4))
def test_whatever_is_taken_survives_the_link(text):
    values = read_edit(dict.fromkeys(DECLARED, text), DECLARED.values())
    assert {name: DECLARED[name].parse(DECLARED[name].encode(value)) for name, value in values.items()} == values
