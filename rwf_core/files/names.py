"""The names that people give their arrays."""

import re
from enum import Enum, auto
from typing import NamedTuple


class Role(Enum):
    MATRIX = auto()
    MASKS = auto()
    SUPPORT = auto()
    MAGNITUDES = auto()
    INTENSITIES = auto()
    TRUTH = auto()
    BAD_PIXELS = auto()  # not zero where a measurement is bad
    GOOD_PIXELS = auto()
    DETECTOR_MASK = auto()  # marks the bad pixels, one way or the other
    MASK = auto()  # a coding mask, a detector's mask or a support: its values must tell
    DARK = auto()  # to be subtracted; only a format can say so, since a name does not tell whether it was already
    OTHER = auto()


PLAINLY = 3  # the greatest strength of a name
Y_ROLES = (Role.MAGNITUDES, Role.INTENSITIES)


class Naming(NamedTuple):
    role: Role
    strength: int  # of two arrays that could both play a role, the more plainly named one does


_STRONG = {
    Role.MATRIX: "a matrix amatrix phi sensingmatrix measurementmatrix transmissionmatrix tm",
    Role.MASKS: "masks",
    Role.SUPPORT: "support supp",
    Role.MAGNITUDES: "y magnitudes magnitude amplitudes amplitude moduli modulus",
    Role.INTENSITIES: "intensities intensity counts photons ysquared ysq",
    Role.TRUTH: "x xtrue truth groundtruth xt xstar",
    Role.MASK: "mask",
}
_WEAK = {
    Role.MATRIX: "h m operator design",
    Role.MASKS: "d codes",
    Role.MAGNITUDES: "b b0 measurements measurement data pattern patterns diffraction frames",
    Role.TRUTH: "x0 signal object obj image img picture",
}
# Words within a longer name. The first line that matches decides.
_WORDS = (
    (Role.OTHER, "sigma std err error errors estimate est hat init guess axis"),
    (Role.BAD_PIXELS, "bad dead hot missing invalid badpixels badpix deadpixels saturated"),
    (Role.GOOD_PIXELS, "good valid goodpixels"),
    (Role.SUPPORT, "support"),
    (Role.DETECTOR_MASK, "beamstop pixelmask detectormask"),
    (Role.MASKS, "masks"),
    (Role.MASK, "mask"),
    (Role.INTENSITIES, "intensities intensity counts count photons squared sq irradiance"),
    (Role.MAGNITUDES, "y magnitudes magnitude mag mags amplitudes amplitude amp abs"),
    (Role.MATRIX, "a matrix"),
    (Role.TRUTH, "x truth true"),
    (Role.MAGNITUDES, "measurements measured pattern patterns diffraction"),
    (Role.OTHER, "dark background noise"),
)


def role_named(name: str) -> Naming | None:
    """`name` is the last part of an array's path, a column's header, or a file's stem."""
    name = re.sub(r"(?<=\w) ?\([^)]*\)|\ba\.u\.", "", name[:200], flags=re.IGNORECASE)  # a unit
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name.replace("²", " squared").replace("^2", " squared"))
    words = re.findall(r"[a-z]+|\d+", spaced.lower())
    joined = "".join(words)
    if name.strip() == "I":
        return Naming(Role.INTENSITIES, 2)
    if joined.startswith(("pixelmask", "detectormask", "beamstop")):
        return Naming(Role.DETECTOR_MASK, 2)
    if joined.startswith(("flatfield", "whitefield", "datawhite", "datadark")):
        return Naming(Role.OTHER, 2)
    for strength, table in ((PLAINLY, _STRONG), (1, _WEAK)):
        for role, names in table.items():
            if joined in names.split():
                return Naming(role, strength)
    for role, names in _WORDS:
        if set(words) & set(names.split()):
            return Naming(role, 2)
    return None
