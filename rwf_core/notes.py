"""A sentence about data or a run, which code recognizes by its `code` and never by its words."""

from typing import Self


class Note(str):
    """`is_fault` says that it casts doubt on the result. `cure` is the part of it that names an argument or a flag."""

    code: str
    is_fault: bool
    cure: str

    def __new__(cls, text: str, code: str = "other", is_fault: bool = False, cure: str = "") -> Self:
        note = super().__new__(cls, text)
        note.code, note.is_fault, note.cure = code, is_fault, cure
        return note

    def followed_by(self, sentence: str) -> "Note":
        return Note(f"{self} {sentence}", self.code, self.is_fault, self.cure)


def fault(text: str, code: str, cure: str = "") -> Note:
    return Note(f"{text} {cure}".strip(), code, True, cure)
