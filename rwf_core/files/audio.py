"""Read and write recordings, with soundfile. A file's format is told by its content."""

import io
import os
from contextlib import ExitStack
from dataclasses import dataclass, field
from typing import Any, BinaryIO

import numpy as np

from ..arrays import Array
from ..checks import InputError
from .formats import Source, _stream

FORMAT_NAMES = "WAV, FLAC, Ogg or MP3"
EXTENSIONS = (".wav", ".flac")  # of the files that are written
MAX_SAMPLES = 30_000_000  # in each channel: ten minutes at 48 kHz
MAX_CHANNELS = 8
MIN_RATE, MAX_RATE = 1000, 384_000
_UNKNOWN_LENGTH = 2**62  # libsndfile reports more than this for a stream that does not say
_BLOCK = 2**12  # samples decoded at once, and so the most that damage takes with it
_WHOLE = 0.98  # of the stated length; that of an MP3 may be only an estimate
_CANCELLED = 0.1  # the power of the channels' mean, relative to what unrelated channels would give
_OGG_PAGE, _OGG_LAST_PAGE_FLAG = 65_307, 4  # the most bytes in a page, and the bit that marks the end


@dataclass(frozen=True, eq=False)
class Sound:
    samples: Array = field(repr=False)  # one channel, in single precision; full scale is ±1
    rate: int  # samples per second
    notes: tuple[str, ...] = ()

    @property
    def seconds(self) -> float:
        return self.samples.size / self.rate


def read_sound(source: Source, seconds: float | None = None, samples: int = MAX_SAMPLES) -> Sound:
    """With `seconds`, only the beginning is decoded: that long, and at most `samples`. Else a longer one is refused."""
    with ExitStack() as open_files:
        stream = _stream(source, open_files)
        is_cut = _ends_early(stream)
        file = open_files.enter_context(_opened(stream))
        _check_header(file, samples if seconds is None else _UNKNOWN_LENGTH)
        most = samples if seconds is None else min(samples, round(seconds * file.samplerate))
        channels, has_failed = _decoded(file, most + 1)
        rate, stated = file.samplerate, file.frames
    notes = []
    if not channels.size:
        raise InputError("The file holds no sound that can be decoded. It may be cut short: save or copy it again.")
    if len(channels) > most:
        if seconds is None:
            raise _too_long(samples, rate)
        notes.append(f"Only the first {most / rate:.3g} s are used.")
    elif is_cut or has_failed or len(channels) < _WHOLE * stated < _WHOLE * _UNKNOWN_LENGTH:
        notes.append(f"The file is cut short or damaged. The {len(channels) / rate:.3g} s that can be read are used.")
    if not np.isfinite(channels).all():
        raise InputError("The sound holds NaN or infinity. Save it again, with whole-number samples.")
    return Sound(_one_channel(channels[:most], notes), rate, tuple(notes))


def sound_bytes(samples: Array, rate: int, extension: str = ".wav", bits: int = 16) -> bytes:
    """The samples must lie within ±1."""
    import soundfile

    file = io.BytesIO()
    soundfile.write(file, samples, rate, f"PCM_{bits}", format=extension[1:])
    return file.getvalue()


def _opened(stream: BinaryIO) -> Any:
    import soundfile

    class InOrder(soundfile.SoundFile):
        def seekable(self) -> bool:
            """Otherwise soundfile seeks after each block, which leaves gaps in an MP3 and fails in a cut FLAC."""
            return False

    stream.seek(0)
    try:
        return InOrder(_Nameless(stream))
    except soundfile.SoundFileError as error:
        raise InputError(f"The file is no sound that can be read, or is damaged. Give {FORMAT_NAMES}.") from error


class _Nameless:
    """soundfile would go by the extension of a file's name. A damaged header can also send it before the start."""

    def __init__(self, stream: BinaryIO) -> None:
        self._stream, self.read, self.tell = stream, stream.read, stream.tell

    def seek(self, offset: int, whence: int = os.SEEK_SET) -> int:
        try:
            return self._stream.seek(offset, whence)
        except (OSError, ValueError, OverflowError):
            return self.tell()


def _check_header(file: Any, most: int) -> None:
    if file.channels > MAX_CHANNELS:
        raise InputError(f"The sound has {file.channels} channels, past the limit of {MAX_CHANNELS}. Save it as mono.")
    if not MIN_RATE <= file.samplerate <= MAX_RATE:
        raise InputError(
            f"The sound has {file.samplerate:,} samples per second. Resample it to between {MIN_RATE:,} and "
            f"{MAX_RATE:,}."
        )
    if most < file.frames < _UNKNOWN_LENGTH:
        raise _too_long(most, file.samplerate)


def _too_long(most: int, rate: int) -> InputError:
    return InputError(
        f"The sound is past the limit of {most:,} samples, which is {most / rate / 60:.3g} minutes at its rate. "
        "Cut it into parts."
    )


def _decoded(file: Any, most: int) -> tuple[Array, bool]:
    """Samples by channels, and whether the decoder gave up."""
    import soundfile

    channels, count = np.empty((min(most, file.frames), file.channels), np.float32), 0
    try:
        while count < len(channels) and (block := len(file.read(out=channels[count : count + _BLOCK]))):
            count += block
    except soundfile.SoundFileError:
        return channels[:count], True
    return channels[:count], False


def _ends_early(stream: BinaryIO) -> bool:
    """libsndfile reads a cut WAV or Ogg file as if it were a shorter one."""
    if not (size := stream.seek(0, os.SEEK_END)):
        raise InputError("The file is empty. Save or copy it again.")
    stream.seek(0)
    head = stream.read(8)
    if head.startswith(b"RIFF"):  # a recorder that cannot go back states the largest size, signed or not
        return size < int.from_bytes(head[4:], "little") < 2**31 - 2**16
    if head.startswith(b"OggS"):
        stream.seek(max(0, size - _OGG_PAGE))
        page = stream.read().rpartition(b"OggS\0")[2]
        return len(page) < 22 or not page[0] & _OGG_LAST_PAGE_FLAG or len(page) < 22 + page[21] + _ogg_body(page)
    return False


def _ogg_body(page: bytes) -> int:
    """`page` begins at its flags. The lengths of its segments follow their count."""
    return sum(page[22 : 22 + page[21]])


def _one_channel(channels: Array, notes: list[str]) -> Array:
    if (count := channels.shape[1]) == 1:
        return channels[:, 0]
    mean = channels @ np.full(count, 1 / count, np.float32)
    powers = np.einsum("ij,ij->j", channels, channels, dtype=float)
    if np.einsum("i,i->", mean, mean, dtype=float) < _CANCELLED * powers.sum() / count**2:
        notes.append(f"Its {count} channels cancel each other, so only channel {powers.argmax() + 1} is used.")
        return channels[:, powers.argmax()].copy()
    notes.append(f"Its {count} channels were mixed into one.")
    return mean
