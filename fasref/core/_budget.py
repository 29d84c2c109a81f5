"""How much work a stage of the solver may do.

Work is counted in steps, not in seconds, so that a result repeats on any machine. The clock matters
only if the user sets a time limit. Budgets form a tree: a stage gets a `part` of its caller's
budget, and what it spends counts for every budget above it too.
"""

from __future__ import annotations

import math
import time
from collections.abc import Callable
from dataclasses import dataclass

from ._options import Run

# A step is one look at a neighbour in compiled code. The same look in Python counts as this many
# steps, so that the reference searches less and answers in a similar time.
PLAIN_STEP = 300
# The share of its time that a budget with `steps_decide` may use before the clock counts at all.
_GRACE = 0.2


class Budget:
    def __init__(
        self, steps: float, run: Run, seconds: float = math.inf, parent: Budget | None = None
    ) -> None:
        self.steps, self.run, self.seconds, self.parent = max(steps, 1), run, seconds, parent
        self.spent = 0.0
        # Set where the time limit leaves room for all the steps. The stages then run just as they
        # would without a limit, and the clock only ends them if the machine turns out too slow.
        self.steps_decide: bool = parent is not None and parent.steps_decide
        self.started = time.monotonic()
        # How many of the run's threads are busy with another job. It may fall while a kernel runs.
        self.threads_lent = 0
        # For the progress bar, where the share that is used would not tell.
        self.share_done: Callable[[], float] | None = None

    @property
    def threads(self) -> int:
        offered = self.run.threads if self.parent is None else self.parent.threads
        return offered - self.threads_lent

    @property
    def seconds_left(self) -> float:
        own = max(0.0, self.started + self.seconds - time.monotonic())
        return own if self.parent is None else min(own, self.parent.seconds_left)

    @property
    def used(self) -> float:
        """The share that is used up, by steps or by time, whichever is larger. 1 means stop."""
        left = self.seconds_left
        if left == 0:
            return 1.0
        by_time = 0.0 if self.seconds == math.inf else 1 - left / self.seconds
        if self.steps_decide:
            by_time = (by_time - _GRACE) / (1 - _GRACE)
        return min(1.0, max(self.spent / self.steps, by_time))

    def part(self, steps: float, share_of_time: float = 1.0) -> Budget:
        """A budget for one stage. Its steps may exceed what is left here, but not its time."""
        share_of_time = 1.0 if self.steps_decide else share_of_time
        return Budget(steps, self.run, self.seconds_left * share_of_time, self)

    def share(self, share: float) -> Budget:
        """A part with this share of all the steps, and of the time that is left."""
        return self.part(self.steps * share, share)

    def spend(self, steps: float) -> None:
        self.spent += steps
        if self.parent is None:
            # A pass may take a few more steps than were planned, so only the end reports 100%.
            self.run.report(int(990 * (self.share_done() if self.share_done else self.used)), 1000)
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
