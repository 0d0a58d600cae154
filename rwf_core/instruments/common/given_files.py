"""A user's open files, as an instrument sees them."""

import re

from ...checks import InputError
from ...files.joining import with_files_joined
from ...files.limits import Allowance
from ...files.names import PLAINLY, Y_ROLES, role_named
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

    def forget_file_names(self) -> bool:
        """False if they said nothing anyway."""
        before, self.candidates, self._pairings = self.candidates, [e.without_file_name() for e in self.candidates], {}
        return before != self.candidates

    def check_nothing_is_missing(self) -> None:
        """What is left in a file whose data lie elsewhere, such as a flat field, must not be solved in their place."""
        here = [each.naming.strength for each in self.candidates if each.naming and each.role in Y_ROLES]
        missing = [
            (path, f"{file}: {why}") for file, each in self.contents.items() for path, why in each.missing.items()
        ]
        main = [why for path, why in missing if _is_named_as_data(path)]
        if (main and max(here, default=0) < PLAINLY) or (missing and not here):
            raise InputError(main[0] if main else missing[0][1])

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


def _is_named_as_data(path: str) -> bool:
    naming = role_named(re.sub(r"_\d+$", "", path.rpartition("/")[2]))
    return bool(naming and naming.role in Y_ROLES)
