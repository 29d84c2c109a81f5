"""Errors that a caller may want to tell apart."""

from typing import Any

from fasref.tables._errors import FormatError as FormatError

_LONGEST_CYCLE_SHOWN = 20


class LineGraphTooLargeError(MemoryError, ValueError):
    """The line graph would not fit in memory."""


class CycleError(ValueError):
    """Arcs that had to be acyclic are not. `cycle` lists the nodes of one cycle, by label."""

    def __init__(self, reason: str, cycle: list[Any]) -> None:
        super().__init__(reason, cycle)
        self.cycle = cycle

    def __str__(self) -> str:
        steps = [repr(node) for node in self.cycle[:_LONGEST_CYCLE_SHOWN]]
        steps += ["..."] * (len(self.cycle) > _LONGEST_CYCLE_SHOWN)
        return f"{self.args[0]} {' -> '.join([*steps, steps[0]])}"


class ConvergenceError(RuntimeError):
    """An iteration did not reach its tolerance."""
