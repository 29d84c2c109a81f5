"""Reading and writing tables, beside what pandas and polars do for the same job."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

import fasref_fast as fas

from ._files import arc_frame, matrix_file
from ._inputs import needs, size


def _named_arcs() -> Any:
    return arc_frame(size(10**6, 100))


def _saved(name: str) -> str:
    if name.endswith(".parquet"):
        _named_arcs().to_parquet(name)
    else:
        _named_arcs().to_csv(name, index=False, sep="\t" if name.endswith(".tsv") else ",")
    return name


def _factorize(frame: Any) -> Any:
    return needs("pandas").concat([frame["source"], frame["target"]]).factorize()


def _numbered_by_pandas(name: str) -> Any:
    pandas = needs("pandas")
    if name.endswith(".parquet"):
        return _factorize(pandas.read_parquet(name))
    return _factorize(pandas.read_csv(name, sep="\t" if name.endswith(".tsv") else ","))


def _numbered_by_polars(name: str) -> Any:
    polars = needs("polars")
    if name.endswith(".parquet"):
        frame = polars.read_parquet(name)
    else:
        frame = polars.read_csv(name, separator="\t" if name.endswith(".tsv") else ",")
    return polars.concat([frame["source"], frame["target"]]).cast(polars.Categorical)


def _on(function: Callable[..., Any]) -> Callable[[Any], Callable[[], Any]]:
    return lambda data: partial(function, data)


def _frame_and_graph() -> tuple[Any, fas.Graph]:
    return (frame := _named_arcs()), fas.Graph(frame)


# The fields of `peers.Contest`. A target of 0.5 allows twice the peer's time.
TABLE_CONTESTS: dict[str, tuple[Any, ...]] = {
    **{
        f"read_graph, 1M named arcs, {suffix}": (
            partial(_saved, f"arcs.{suffix}"),
            fas.read_graph,
            {"pandas": _on(_numbered_by_pandas), "polars": _on(_numbered_by_polars)},
            0.5,
        )
        for suffix in ("csv", "tsv", "parquet")
    },
    "read_bipartite, 1,500 x 4,000": (
        lambda: matrix_file(size(1500, 5), width=size(4000, 9)),
        fas.read_bipartite,
        {"pandas": lambda name: partial(needs("pandas").read_csv, name, index_col=0)},
        0.5,
    ),
    "Graph(frame), 1M named arcs": (_named_arcs, fas.Graph, {"pandas": _on(_factorize)}, 0.5),
    "write_graph, 1M named arcs": (
        _frame_and_graph,
        lambda both: fas.write_graph(both[1], "ours.csv"),
        {"pandas": lambda both: partial(both[0].to_csv, "theirs.csv", index=False)},
        1,
    ),
}
