"""An experiment's plot: curves if there are few methods, else a grid of slowdowns."""

from __future__ import annotations

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from ._design import Experiment
from ._runner import Mean

_MARKERS = "osD^vP*X"
_LABELS = {
    "cut_percent": "arcs cut (%)",
    "excess_percent": "above the optimum (%)",
    "node_percent": "nodes (%)",
    "back_percent": "back edges (%)",
}


def draw(experiment: Experiment, means: list[Mean]) -> Figure:
    methods = list(dict.fromkeys(method for _, method, _ in means))
    measures = list(dict.fromkeys(name for *_, values in means for name in values))
    if len(methods) > len(_MARKERS):
        figure = _slowdowns(means, methods, measures[0])
    else:
        figure = _curves(experiment, means, methods, measures)
    figure.suptitle(experiment.title)
    return figure


def _curves(
    experiment: Experiment, means: list[Mean], methods: list[str], measures: list[str]
) -> Figure:
    field = experiment.panel or ""
    panels = list(dict.fromkeys(case.get(field) for case, *_ in means))
    size = (max(3.2 * len(panels), 7), 3 * len(measures) + 1)
    figure, axes = plt.subplots(
        len(measures), len(panels), figsize=size, squeeze=False, layout="constrained"
    )
    for row, measure in zip(axes, measures, strict=True):
        row[0].set_ylabel(_LABELS.get(measure, measure))
        for ax, panel in zip(row, panels, strict=True):
            for number, method in enumerate(methods):
                points = [
                    (case[experiment.x], values[measure])
                    for case, name, values in means
                    if name == method and case.get(field) == panel and measure in values
                ]
                style = {"marker": _MARKERS[number], "color": f"C{number}", "fillstyle": "none"}
                ax.plot(*np.reshape(points, (-1, 2)).T, label=method, linewidth=1.2, **style)
            ax.set_yscale("log" if measure == "seconds" else "linear")
            ax.xaxis.set_major_locator(MaxNLocator(5, integer=True))
    for top, bottom, panel in zip(axes[0], axes[-1], panels, strict=True):
        top.set_title(f"{field} = {panel}" if field else "")
        bottom.set_xlabel(_LABELS.get(experiment.x, experiment.x))
    figure.legend(
        *axes[0, 0].get_legend_handles_labels(), loc="outside lower center", ncols=3, frameon=False
    )
    return figure


def _slowdowns(means: list[Mean], methods: list[str], measure: str) -> Figure:
    times = np.reshape([values[measure] for *_, values in means], (-1, len(methods))).T
    cases = [", ".join(map(str, case.values())) for case, *_ in means[:: len(methods)]]
    figure, ax = plt.subplots(figsize=(6 + 0.16 * len(cases), 8), layout="constrained")
    image = ax.imshow(times / times.min(axis=0), norm=LogNorm(), cmap="viridis_r", aspect="auto")
    ax.plot(
        range(len(cases)), times[:-1].argmin(axis=0), "w.", markeredgecolor="black", markersize=9
    )
    ax.set_yticks(range(len(methods)), methods, size=8)
    ax.set_xticks(range(len(cases)), cases, rotation=90, size=7)
    ax.set_xlabel(f"{', '.join(means[0][0])}\n(a dot marks the fastest of the thesis's variants)")
    figure.colorbar(image, label="time, as a multiple of the fastest")
    return figure
