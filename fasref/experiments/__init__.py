"""The papers' experiments, one module for each paper. docs/papers.md compares the outcomes."""

from . import _geladaris, _hagemann, _karch, _koenig
from ._design import Experiment

EXPERIMENTS: dict[str, Experiment] = {
    **_geladaris.EXPERIMENTS,
    **_koenig.EXPERIMENTS,
    **_karch.EXPERIMENTS,
    **_hagemann.EXPERIMENTS,
}
