"""What `fasref curveball --test` prints."""

from __future__ import annotations

import math
from argparse import Namespace
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from fasref import NullModelResult

from ._output import Report
from ._terminal import caution

_FIELDS = ("observed", "mean", "std", "z_score", "p_greater", "p_less")
_LEVEL = 0.05
_METHODS = {"fdr": "Benjamini-Hochberg", "holm": "Holm"}


def report_of(args: Namespace, result: NullModelResult) -> Report:
    fields = {name: np.asarray(getattr(result, name), dtype=float) for name in _FIELDS}
    names, axis = result.labels or (), result.axis or "rows"
    pairs = np.transpose(np.triu_indices(len(names), 1))
    summary = f"{result.samples:,} samples, {result.rounds:,} rounds apart"
    summary += f"; pairs of {axis}" * bool(result.axis)
    facts: dict[str, Any] = {"statistic": args.test, "samples": result.samples}
    facts |= {"rounds": result.rounds, "axis": result.axis}
    if args.adjust:
        alternative = args.alternative or "greater"
        fields["p_adjusted"] = result.p_adjusted(alternative, args.adjust)
        p_values, z_scores = (fields[name][tuple(pairs.T)] for name in ("p_adjusted", "z_score"))
        strength = {"greater": z_scores, "less": -z_scores, "two-sided": abs(z_scores)}[alternative]
        pairs = pairs[np.lexsort((-strength, p_values))]
        facts |= {"adjust": args.adjust, "alternative": alternative}
        passed = np.count_nonzero(p_values <= _LEVEL)
        summary += (
            f"; {passed:,} of {len(pairs):,} pass at {_LEVEL} "
            f"({_METHODS[args.adjust]}, {alternative})"
        )
        needed = math.ceil(len(pairs) * (1 + (alternative == "two-sided")) / _LEVEL) - 1
        if result.samples < needed and not passed:
            caution(
                f"{result.samples:,} samples are too few for any of "
                f"{len(pairs):,} pairs to pass by itself; that takes --samples {needed}"
            )

    def values(at: Any) -> list[float]:
        found = [float(field[at]) for field in fields.values()]
        return [float(f"{value:.6g}") for value in found] if args.to == "table" else found

    def rows() -> Iterator[Sequence[Any]]:
        if result.null is not None:
            yield args.test, *values(())
        for first, second in pairs.tolist():
            yield names[first], names[second], *values((first, second))

    def data() -> dict[str, Any]:
        found = facts | ({axis: names} if result.null is None else {})
        if args.adjust:
            found["pairs"] = [
                dict(
                    zip(("first", "second", *fields), [*row[:2], *_known([*row[2:]])], strict=True)
                )
                for row in rows()
            ]
        return found | {name: _known(field.tolist()) for name, field in fields.items()}

    first = (f"{axis[:-1]}1", f"{axis[:-1]}2") if result.null is None else ("statistic",)
    return Report((*first, *fields), rows, data, summary)


def _known(value: Any) -> Any:
    """JSON has no NaN."""
    if isinstance(value, list):
        return [_known(item) for item in value]
    return value if math.isfinite(value) else None
