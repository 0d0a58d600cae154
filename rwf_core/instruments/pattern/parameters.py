"""What a user can say of a single pattern, where the preparation or the search goes wrong."""

from ..common.choices import Parameter

SUPPORT_SIZE = Parameter(
    "support_size",
    "Size of the support (pixels)",
    "How many pixels of the result a single pattern's object covers. Without it, a search finds the size.",
    is_whole=True,
)
CANDIDATE = Parameter(
    "candidate",
    "Candidate",
    "Go on with this one of the candidates that the search of a single pattern offered, counting from 1.",
    is_whole=True,
    is_folded=True,
)
CENTER_ROW = Parameter(
    "center_row",
    "Row of the center",
    "The row of a single pattern's zero frequency, counting from 0. It may have a fraction.",
    is_folded=True,
)
CENTER_COLUMN = Parameter(
    "center_column",
    "Column of the center",
    "The column of a single pattern's zero frequency, counting from 0. It may have a fraction.",
    is_folded=True,
)
CROP = Parameter(
    "crop",
    "Part kept (pixels)",
    "The side of the square around a single pattern's center that is kept. 0 keeps the whole frame.",
    is_whole=True,
    is_folded=True,
)
BINNING = Parameter(
    "binning",
    "Binning",
    "How many pixels of a single pattern, each way, become one. 1 leaves them as they are.",
    is_whole=True,
    is_folded=True,
)
