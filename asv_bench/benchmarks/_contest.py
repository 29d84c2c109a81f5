"""A job that we do beside our peers, on one input."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from ._peer_calls import Call

OURS, FLOOR = "fasref_fast", "floor"


class Contest(NamedTuple):
    """`target` is how many times as fast as the fastest of `rivals` we want to be."""

    build: Callable[[], Any]
    ours: Callable[[Any], object]
    rivals: Mapping[str, Callable[[Any], Call]]
    target: float
