"""The work that a stage may do: counted in steps, and cut short only by a time limit."""

from __future__ import annotations

import math
import time
from dataclasses import dataclass

from ._options import Run

# A step is a compiled look at one neighbour. The same look in Python counts as this many, so
# that the reference answers in a like time.
PLAIN_STEP = 300
# The share of its time that a patient budget may lag behind its steps.
_GRACE = 0.2


class Budget:
    def __init__(
        self, steps: float, run: Run, seconds: float = math.inf, parent: Budget | None = None
    ) -> None:
        self.steps, self.run, self.seconds, self.parent = max(steps, 1), run, seconds, parent
        self.spent = 0.0
        # A patient budget goes by its steps, as if there were no time limit, unless that is near.
        self.is_patient: bool = parent is not None and parent.is_patient
        self.started = time.monotonic()
        # How many of the run's threads are busy with another job. It may fall while a kernel runs.
        self.lent = 0

    @property
    def threads(self) -> int:
        return (self.run.threads if self.parent is None else self.parent.threads) - self.lent

    @property
    def seconds_left(self) -> float:
        own = max(0.0, self.started + self.seconds - time.monotonic())
        return own if self.parent is None else min(own, self.parent.seconds_left)

    @property
    def used(self) -> float:
        """From 0 to 1, by steps or by time, whichever is further."""
        left = self.seconds_left
        if left == 0:
            return 1.0
        by_time = 0.0 if self.seconds == math.inf else 1 - left / self.seconds
        if self.is_patient:
            by_time = (by_time - _GRACE) / (1 - _GRACE)
        return min(1.0, max(self.spent / self.steps, by_time))

    def part(self, steps: float, share_of_time: float = 1.0) -> Budget:
        share_of_time = 1.0 if self.is_patient else share_of_time
        return Budget(steps, self.run, self.seconds_left * share_of_time, self)

    def share(self, share: float) -> Budget:
        return self.part(self.steps * share, share)

    def spend(self, steps: float) -> None:
        self.spent += steps
        if self.parent is None:
            # A proof may take more than was planned, so the last hundredth waits for the end.
            self.run.report(int(990 * self.used), 1000)
        else:
            self.parent.spend(steps)

    def stop(self) -> None:
        """End this budget and all its parts. Safe in a signal handler."""
        self.seconds = 0.0


@dataclass(frozen=True)
class Cooling:
    """Temperatures fall geometrically while a budget is used."""

    hot: float
    cold: float

    def at(self, used: float) -> float:
        return self.hot * (self.cold / self.hot) ** used
