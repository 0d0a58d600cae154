"""Links and virtual datasets, followed among the files that were given and to no others.

The HDF5 library would open any path that a file names, so it is never left to follow one. See hdf5_worker.py.
"""

import io
import re
from collections import deque
from collections.abc import Iterator
from functools import cache
from typing import Any, NamedTuple

import h5py

MAX_DEPTH = 32  # of groups, and of links that lead to links


class Outside(Exception):
    """Why a path cannot be followed, as the end of a sentence."""


class Place(NamedTuple):
    file: int
    node: Any


class Files:
    def __init__(self, sources: list[tuple[str, str | bytes]]) -> None:
        """Each file's name, with its path or its bytes."""
        self._sources, self._opened = sources, list[Any]()
        self.root = cache(self._open)

    def _open(self, file: int) -> Place:
        source = self._sources[file][1]
        self._opened.append(io.BytesIO(source) if isinstance(source, bytes) else open(source, "rb"))  # noqa: SIM115
        self._opened.append(h5py.File(self._opened[-1], "r"))
        return Place(file, self._opened[-1]["/"])

    def close(self) -> None:
        while self._opened:
            self._opened.pop().close()

    def find(self, start: Place, path: str) -> Place | None:
        """One link at a time, because a soft link may lead through an external one."""
        (file, node), names, jumps, other = start, deque(path.split("/")), 0, ""
        while names:
            if (name := names.popleft()) in ("", "."):
                continue
            if not isinstance(node, h5py.Group) or not node.id.links.exists(name.encode()):
                if other:
                    raise Outside(f"leads into {other!r}, which has no {name[:60]!r}. Check that it is the right file")
                return None
            kind = node.id.links.get_info(name.encode()).type
            if kind == h5py.h5l.TYPE_HARD:
                node = node[name]
                continue
            if (jumps := jumps + 1) > MAX_DEPTH:
                return None
            if kind == h5py.h5l.TYPE_SOFT:
                target = node.id.links.get_val(name.encode()).decode()
                node = self.root(file).node if target.startswith("/") else node
            else:
                other, target = (each.decode(errors="replace") for each in node.id.links.get_val(name.encode()))
                file, node = self._named(other, file)
            names.extendleft(reversed(target.split("/")))
        if isinstance(node, h5py.Dataset) and node.external:
            raise Outside("is stored in a raw file, and such a path is never followed. Save the data inside the file")
        return Place(file, node)

    def pieces(self, virtual: Place) -> Iterator[tuple[Any, Place, Any]]:
        """Where each piece of a virtual dataset goes, its source, and the part of that."""
        layout = virtual.node.id.get_create_plist()
        for index in range(layout.get_virtual_count()):
            into, name = layout.get_virtual_vspace(index), layout.get_virtual_filename(index)
            if into.get_select_type() == h5py.h5s.SEL_HYPERSLABS and into.is_regular_hyperslab():  # noqa: SIM102
                if any(h5py.h5s.UNLIMITED in each for each in into.get_regular_hyperslab()):
                    raise Outside("is a virtual dataset without an end, which is never followed. Save a plain copy")
            root = self.root(virtual.file) if name == "." else self._named(name, virtual.file)
            source = self.find(root, path := layout.get_virtual_dsetname(index))
            if not source or not isinstance(source.node, h5py.Dataset):
                raise Outside(f"needs {path[:80]!r} of {name[-80:]!r}, which is not there. Check the files")
            yield into, source, layout.get_virtual_srcspace(index)

    def _named(self, path: str, asking: int) -> Place:
        """By its name alone, since folders change when files are copied or uploaded."""
        name = re.split(r"[/\\]", path)[-1]
        found = [file for file, (own, _) in enumerate(self._sources) if own == name and file != asking]
        if len(found) > 1:
            raise Outside(f"is in the file {name[:120]!r}, but {len(found)} files have that name. Give one of them")
        if not found:
            raise Outside(
                f"is in the file {name[:120]!r}, and a link is never followed to a file that was not given. "
                "Give that file too"
            )
        return self.root(found[0])


def shape_of(dataset: h5py.Dataset) -> tuple[int, ...] | None:
    """Even asking a virtual dataset for its shape can open its sources."""
    if not dataset.is_virtual:
        return dataset.shape
    layout = dataset.id.get_create_plist()
    return layout.get_virtual_vspace(0).shape if layout.get_virtual_count() else None
