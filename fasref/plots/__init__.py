"""The pictures behind each result's `plot` method."""

try:
    import matplotlib  # noqa: F401
except ImportError as error:
    raise ImportError(
        "plots need matplotlib: run `pip install matplotlib`, or install the extra [plot]"
    ) from error

from ._clusters import draw_clusters, draw_modularity
from ._fas import draw_cut
from ._null_models import draw_null, draw_trace
from ._ranking import draw_ranking

__all__ = [
    "draw_clusters",
    "draw_cut",
    "draw_modularity",
    "draw_null",
    "draw_ranking",
    "draw_trace",
]
