import plotly.graph_objects as go
import pytest

from rwf_ui.sound import source
from tests.ui.visit import figures, visit, words


@pytest.mark.parametrize(
    ("link", "said"),
    [
        ("", "waveform"),
        ("overlap=25", "other sounds fit as well"),
        ("algorithm=altmin&after=1", "Try more passes or Auto"),
        ("algorithm=rwf&window=256&overlap=25", "RWF"),
        ("algorithm=hio&window=4&overlap=50", "HIO"),
    ],
)
def test_the_sentence_follows_the_result(link, said):
    app = visit("sound", f"sound=vowel&{link}")
    assert said in words(app.markdown)
    assert [player.proto.autoplay for player in app.get("audio")] == [False] * 4
    assert [len(go.Figure(figure).data) for figure in figures(app)] == [3, 2]


@pytest.mark.parametrize(
    ("url", "is_allowed"),
    [
        *((f"http://{host}:8501/sound", True) for host in ("localhost", "lab.localhost", "127.0.0.1", "[::1]")),
        *((f"http://{host}:8501/sound", False) for host in ("lab.example", "192.0.2.7", "localhost.example")),
        ("https://lab.example/sound", True),
    ],
)
def test_the_microphone_needs_a_secure_address(url, is_allowed):
    assert source.allows_microphone(url) == is_allowed


def test_without_the_microphone_the_page_says_why(monkeypatch):
    monkeypatch.setattr(source, "allows_microphone", lambda _: False)
    app = visit("sound", "sound=vowel")
    assert "only over HTTPS or on localhost" in words(app.caption)
    assert not app.get("audio_input")
