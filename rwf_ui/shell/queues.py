"""First come, first served."""

import math
import threading
import time


class Ticket:
    def __init__(self) -> None:
        self.admitted = threading.Event()  # one each, so that a free place wakes one thread and not a hundred
        self.admitted_at = math.inf


class Queue:
    """Admits `width` tickets at once. One that has been in for `most_seconds` stops counting."""

    def __init__(self, width: int, most_seconds: float = math.inf) -> None:
        self._width, self._most_seconds = width, most_seconds
        self._tickets: list[Ticket] = []
        self._lock = threading.Lock()

    def join(self) -> Ticket:
        ticket = Ticket()
        with self._lock:
            self._tickets.append(ticket)
            self._admit()
        return ticket

    def place(self, ticket: Ticket) -> int:
        """1 for the next to be admitted, and 0 once it is."""
        with self._lock:
            self._admit()
            return 0 if ticket.admitted.is_set() else self._tickets.index(ticket) - self._width + 1

    def leave(self, ticket: Ticket) -> None:
        with self._lock:
            if ticket in self._tickets:
                self._tickets.remove(ticket)
            self._admit()

    def _admit(self) -> None:
        now = time.monotonic()
        while self._tickets and now - self._tickets[0].admitted_at > self._most_seconds:
            del self._tickets[0]
        for ticket in self._tickets[: self._width]:
            if not ticket.admitted.is_set():
                ticket.admitted_at = now
                ticket.admitted.set()
