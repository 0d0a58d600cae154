import io

import numpy as np
import pytest
import soundfile
from hypothesis import given, settings
from hypothesis import strategies as st

from rwf_core import InputError, relative_error
from rwf_core.files import audio
from rwf_core.files.audio import read_sound
from rwf_core.instruments.sound.synthesis import drums

X = np.tile(drums(), 2)
FORMATS = [("WAV", "PCM_16"), ("FLAC", "PCM_24"), ("OGG", "VORBIS"), ("MP3", "MPEG_LAYER_III")]


def encoded(x=X, rate=16_000, format="WAV", subtype="PCM_16"):
    soundfile.write(file := io.BytesIO(), x, rate, subtype, format=format)
    return file.getvalue()


FILES = {format: encoded(X, 16_000, format, subtype) for format, subtype in FORMATS}


@pytest.mark.parametrize(
    ("format", "subtype"),
    [*FORMATS, ("OGG", "OPUS"), *(("WAV", each) for each in ("PCM_U8", "PCM_24", "PCM_32", "FLOAT", "DOUBLE"))],
)
def test_each_format_reads_as_it_does_in_one_piece(format, subtype, tmp_path):
    path = tmp_path / "misnamed.raw"
    path.write_bytes(data := encoded(np.stack([X, 0.5 * X], 1)[:20_000], 48_000, format, subtype))
    sound = read_sound(path)
    assert (sound.rate, sound.notes) == (48_000, ("Its 2 channels were mixed into one.",))
    np.testing.assert_allclose(sound.samples, soundfile.read(io.BytesIO(data))[0].mean(1), atol=1e-5)
    assert relative_error(sound.samples, 0.75 * X[:20_000]) < 0.5


def test_channels_that_cancel_are_not_mixed():
    sound = read_sound(encoded(np.stack([-0.9 * X, X], 1)))
    np.testing.assert_allclose(sound.samples, X, atol=1e-4)
    assert "only channel 2" in sound.notes[0]


@pytest.mark.parametrize("format", FILES)
def test_a_cut_file_gives_its_beginning_and_says_so(format):
    whole, cut = read_sound(FILES[format]), read_sound(FILES[format][: len(FILES[format]) * 3 // 4])
    assert not whole.notes
    assert "cut short" in cut.notes[0]
    assert X.size / 4 < cut.samples.size < X.size
    np.testing.assert_allclose(cut.samples, whole.samples[: cut.samples.size], atol=1e-6)


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (b"", "empty"),
        (b"not a sound" * 20, "WAV, FLAC, Ogg or MP3"),
        (FILES["WAV"][:44], "no sound"),
        (encoded(np.zeros((9, 9))), "9 channels"),
        (encoded(rate=10), "per second"),
        (encoded(np.array([0, np.nan]), subtype="FLOAT"), "NaN"),
    ],
    ids=range(6),
)
def test_what_cannot_be_used_is_named(data, words):
    with pytest.raises(InputError, match=words):
        read_sound(data)


def test_a_long_file_is_refused_before_it_is_decoded(monkeypatch):
    flac = bytearray(FILES["FLAC"])
    flac[22:26] = (audio.MAX_SAMPLES + 1).to_bytes(4)  # the count of samples in its header
    monkeypatch.delattr(audio, "_decoded")
    with pytest.raises(InputError, match="past the limit of 30,000,000"):
        read_sound(bytes(flac))


def test_a_file_that_does_not_state_its_length_is_held_to_the_limit_too():
    flac = bytearray(FILES["FLAC"])
    flac[22:26] = bytes(4)
    assert read_sound(bytes(flac)).samples.size == X.size
    with pytest.raises(InputError, match="past the limit"):
        read_sound(bytes(flac), samples=1000)


def test_only_the_beginning_is_taken_on_request():
    sound = read_sound(FILES["OGG"], seconds=0.5)
    assert (sound.samples.size, sound.notes) == (8000, ("Only the first 0.5 s are used.",))


@settings(max_examples=60, deadline=None, derandomize=True)
@given(st.sampled_from(list(FILES)), st.integers(1, 6000), st.dictionaries(st.integers(0, 99), st.integers(0, 255)))
def test_damage_gives_a_sound_or_a_clear_error(format, size, changes):
    data = bytes(changes.get(place, byte) for place, byte in enumerate(FILES[format][:size]))
    try:
        samples = read_sound(data).samples
    except InputError:
        return
    assert samples.size
    assert np.isfinite(samples).all()
