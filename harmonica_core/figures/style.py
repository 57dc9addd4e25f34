"""The colours and finish that all figures share, on paper and on screen."""

import re
from typing import Any

from matplotlib.figure import Figure

from ..io.writing import figure_bytes
from .palette import MUTED


class NotebookFigure(Figure):
    """Shows itself in Jupyter without pyplot."""

    def _repr_png_(self) -> bytes:
        return figure_bytes(self, "png", dpi=110)


def new_figure(width: float, height: float) -> Figure:
    return NotebookFigure(figsize=(width, height), layout="constrained")


def finish(figure: Figure) -> Figure:
    for axes in figure.axes:
        axes.spines[["top", "right"]].set_visible(False)
        axes.tick_params(which="both", labelsize=8, color=MUTED)
        for label in axes.xaxis.label, axes.yaxis.label:
            label.set_fontsize(9)
        axes.title.set_fontsize(9.5)
    return figure


def legend(axes: Any, **options: Any) -> None:
    axes.legend(frameon=False, fontsize=7.5, **options)


def plain(text: str) -> str:
    """Users' text, kept from being read as mathematics."""
    return text.replace("$", r"\$")


_LABELS = {
    **{"a": r"$a/R_\star$", "b": "$b$", "inc_deg": "$i$", "period": "$P$", "ecc": "$e$"},
    **{"omega_deg": r"$\omega$", "baseline0": "Level", "baseline1": "Slope"},
}


def label_of(parameter: str) -> str:
    """As a paper would print it."""
    if numbered := re.fullmatch(r"([abtu])(\d+)", parameter):
        return f"${numbered[1]}_{{{numbered[2]}}}$"
    return _LABELS.get(parameter) or plain(parameter)
