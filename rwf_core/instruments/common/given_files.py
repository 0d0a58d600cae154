"""A user's open files, as an instrument sees them."""

from ...checks import InputError
from ...files.joining import with_files_joined
from ...files.limits import Allowance
from ...files.stored import Contents
from .choices import Choices
from .inventory import candidates_in, listed
from .roles import Pairing, pair_up


class GivenFiles:
    def __init__(self, contents: dict[str, Contents], allowance: Allowance) -> None:
        self.contents = contents
        self.candidates = candidates_in(list(with_files_joined(contents).items()), allowance)
        self.unread = [f"{name}: {why}" for name, each in contents.items() for why in each.unread.values()][:3]
        self._pairings: dict[Choices, Pairing] = {}

    def notes(self) -> list[str]:
        return [f"{name}: {note}" for name, each in self.contents.items() for note in each.notes]

    def pairing(self, choices: Choices) -> Pairing:
        """The measurements, and the array that made them."""
        if not self.candidates:
            nothing = f"{listed(self.contents)}: There is no array of numbers. Save the measurements as one."
            raise InputError(" ".join(self.unread) or nothing)
        if choices not in self._pairings:
            try:
                self._pairings[choices] = pair_up(self.candidates, choices)
            except InputError as error:
                error.args = (" ".join([*self.unread, str(error)]),)  # what was left unread may be what is lacking
                raise
        return self._pairings[choices]
