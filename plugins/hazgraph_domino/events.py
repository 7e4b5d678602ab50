"""The plugin's effects. Its events are the shared ones."""

import numpy as np
from attrs import field, frozen
from numpy.typing import NDArray

from hazgraph.plugin import Effect


@frozen(kw_only=True)
class Exposure(Effect):
    """What one blast does to the equipment around it. `units` are places in `Layout.ids`."""

    units: NDArray[np.intp] = field(eq=False, repr=False)
    distances: NDArray[np.float64] = field(eq=False, repr=False)
    overpressures: NDArray[np.float64] = field(eq=False, repr=False)
    probabilities: NDArray[np.float64] = field(eq=False, repr=False)
    left_out: float  # at least the probability that it breaks any unit that is not listed


@frozen(kw_only=True)
class Heating(Effect):
    """A fire may break the unit: its greatest flux in W/m², the least time to failure in s, and the probability."""

    flux: float
    time: float
    probability: float
