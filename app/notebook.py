"""The explorer, inside Jupyter."""

from typing import Any

import panel as pn

from harmonica_core import Transit

from .shell import Shell
from .state import Scenario

__all__ = ["explore"]


def explore(transit: Transit | None = None, *, height: int = 760) -> Any:
    """Show the whole app inside a Jupyter notebook.

    Make the call the last line of a cell. The app's scripts are put in the notebook itself, so no
    outside host is asked for them.

    Args:
        transit: The `Transit` to open on, with a string of order 10 at most. Its t0 is not used.
            The default, None, opens on the app's usual planet.
        height: The app's height, in pixels. The default is 760. It fills the cell's width.

    Returns:
        A Panel object, which the notebook displays.

    Raises:
        ValueError: If the string's order is above 10, or it has a row for each time.
    """
    scenario = Scenario()
    if transit is not None:
        if not isinstance(transit, Transit):
            raise ValueError(f"transit is {transit!r}; give a harmonica_core.Transit.")
        scenario.param.update(scenario.values_for_transit(transit, "Your planet"))
    pn.extension(inline=True)  # inline, so that no outside host is asked
    page = Shell({}, scenario).page
    page.param.update(height=height, sizing_mode="stretch_width")
    return page
