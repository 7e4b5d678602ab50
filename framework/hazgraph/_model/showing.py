"""Results as HTML and as tables. The layer that reports registers how, so that the data need not import it."""

from __future__ import annotations

from functools import singledispatch
from typing import TYPE_CHECKING

from hazgraph._model.display import UnitSystem

if TYPE_CHECKING:
    import pandas as pd


@singledispatch
def html_of(_: object) -> str:
    raise NotImplementedError


@singledispatch
def frame_of(_: object, __: UnitSystem) -> pd.DataFrame:
    raise NotImplementedError


class Shown:
    """It shows as HTML in a notebook."""

    __slots__ = ()

    def _repr_html_(self) -> str:
        return html_of(self)


class Tabular(Shown):
    __slots__ = ()

    def to_frame(self, units: UnitSystem = "si") -> pd.DataFrame:
        """A pandas table with the rows and the columns of its CSV. It needs the `pandas` extra."""
        return frame_of(self, units)
