"""A student's name, and the seed of that student's problems."""

import hashlib
import unicodedata

MAX_NAME_LENGTH = 80
_SEEDS = 999_999_999  # the most that a page's Seed takes


def tidy_name(text: str) -> str:
    """On one line, and without the control characters that a terminal or a spreadsheet would act on."""
    kept = "".join(letter for letter in " ".join(text.split()) if unicodedata.category(letter) not in ("Cc", "Cs"))
    return " ".join(kept[:MAX_NAME_LENGTH].split())


def seed_of(name: str) -> int:
    """Case, spacing and the way in which a keyboard composes an accent make no difference. It is never 0."""
    key = unicodedata.normalize("NFKC", tidy_name(name)).casefold()
    return 1 + int.from_bytes(hashlib.sha256(key.encode()).digest()[:8]) % _SEEDS
