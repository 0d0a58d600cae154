"""Arrays that were saved in pieces: a real and an imaginary part, one picture for each frame, or MATLAB's cells."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from .names import role_named
from .stored import Contents, Stored

_REAL_PART = re.compile(r"(?P<stem>.*?)[_./ ]?(?P<part>real|re)|(?P<first>real|re)_(?P<rest>.+)", re.IGNORECASE)
_IMAGINARY = {"real": "imag", "re": "im"}
_NUMBERED = re.compile(r"(.*?)(\d{1,9})(\D*\.\w+)", re.DOTALL)
# y{2} and runs(2).y are MATLAB's, and data_000002 is a fast detector's next batch of frames.
_MEMBER = re.compile(r"(.*)[{(](\d{1,9})[})]([^{(]*)|(.*data)_(\d{6})()", re.DOTALL)


def with_files_joined(files: dict[str, Contents]) -> dict[str, Contents]:
    """A_real.csv and A_imag.csv become one file, and so do frame1.tif, frame2.tif and so on."""
    return _with_complex_files(_with_stacks(files))


def _with_stacks(files: dict[str, Contents]) -> dict[str, Contents]:
    series = defaultdict(list)
    for name, contents in files.items():
        if contents.is_picture and len(contents.arrays) == 1 and (match := _NUMBERED.fullmatch(name[-200:])):
            series[match[1], match[3], contents.arrays[0].shape].append((int(match[2]), name))
    joined = dict(files)
    for numbered in series.values():
        if len(numbered) > (2 if len(numbered) == len(files) else 1):  # two alone may be a pattern and its support
            names = [name for _, name in sorted(numbered)]
            frames = [joined.pop(name).arrays[0] for name in names]
            joined[f"{names[0]} to {names[-1]}"] = Contents(files[names[0]].format, [_stacked(frames)])
    return joined


def _stacked(frames: list[Stored]) -> Stored:
    shape = (len(frames), *frames[0].shape)
    return replace(frames[0], shape=shape, read=lambda: np.stack([frame.read() for frame in frames]))


def _with_complex_files(files: dict[str, Contents]) -> dict[str, Contents]:
    by_stem = {name.rpartition(".")[0]: name for name, each in files.items() if each.arrays and not each.arrays[0].name}
    arrays = [replace(files[name].arrays[0], name=stem) for stem, name in by_stem.items()]
    joined = dict(files)
    for name, real, imaginary in _parts_among(arrays):
        first, second = by_stem[real.name], by_stem[imaginary.name]
        joined.pop(first, None)
        joined.pop(second, None)
        joined[f"{first} + i {second}"] = Contents(files[first].format, [_complex(name, real, imaginary)])
    return joined


def with_members_joined(arrays: list[Stored]) -> list[Stored]:
    """Numbered arrays of one shape become a stack. Each can still be chosen by its name."""
    series: dict[str, dict[int, Stored]] = defaultdict(dict)
    for array in arrays:
        if not array.is_sparse and (match := _MEMBER.fullmatch(array.name)):
            before, number, after = (part for part in match.groups() if part is not None)
            if array.column_major == (match[1] is not None):
                series[before + after][int(number)] = array
    stacks, inside = [], set[Stored]()
    for name, by_number in series.items():
        members = [by_number[number] for number in sorted(by_number)]
        if len(members) > 1 and max(by_number) - min(by_number) < len(members) and (stack := _whole(name, members)):
            stacks.append(stack)
            inside.update(members)
    return [*stacks, *(replace(each, is_fallback=True) if each in inside else each for each in arrays)]


def _whole(name: str, members: list[Stored]) -> Stored | None:
    first, kinds = members[0], {each.kind for each in members}
    whole = replace(first, name=name, kind=max(kinds, key="buifc".index))
    if not first.column_major:
        if len(first.shape) != 3 or any(each.shape[1:] != first.shape[1:] for each in members):
            return None
        frames = sum(each.shape[0] for each in members)
        return replace(
            whole, shape=(frames, *first.shape[1:]), read=lambda: np.concatenate([each.read() for each in members])
        )
    is_pair = len(members) == 2 and not role_named(name.rpartition(".")[2])  # such as {masks, y}
    if is_pair or len(first.shape) > 2 or any(each.shape != first.shape for each in members):
        return None
    shape = (*first.shape, len(members))
    return replace(whole, shape=shape, read=lambda: np.stack([each.read() for each in members], -1))


def with_parts_joined(arrays: list[Stored]) -> list[Stored]:
    """A_real and A_imag become one complex A."""
    joined: dict[Stored, Stored | None] = {}
    for name, real, imaginary in _parts_among(arrays):
        joined |= {real: _complex(name, real, imaginary), imaginary: None}
    return [kept for array in arrays if (kept := joined.get(array, array))]


def _parts_among(arrays: list[Stored]) -> Iterator[tuple[str, Stored, Stored]]:
    """The name of the whole, its real part and its imaginary part."""
    by_name = {array.name.lower(): array for array in arrays}
    for real in arrays:
        if not (match := _REAL_PART.fullmatch(real.name)):
            continue
        start, end = match.span("part" if match["part"] else "first")
        name = real.name.lower()
        imaginary = by_name.get(name[:start] + _IMAGINARY.get(name[start:end], "") + name[end:])
        if imaginary and imaginary is not real and imaginary.shape == real.shape:
            yield match["stem"] or match["rest"] or "", real, imaginary


def _complex(name: str, real: Stored, imaginary: Stored) -> Stored:
    return replace(real, name=name, kind="c", read=lambda: real.read() + 1j * imaginary.read())
