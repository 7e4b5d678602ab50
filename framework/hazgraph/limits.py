"""One way to compare with a limit, and one to break a tie, so that the unit a value was typed in changes nothing.

It imports nothing else of hazgraph, so pure physics can use it too. Comparisons take numbers or numpy arrays.
"""

from typing import Any, overload

import numpy as np
from numpy.typing import NDArray

__all__ = ["TOLERANCE", "exceeds", "reaches", "tie_break"]

TOLERANCE = 1e-9
"""Values that differ by less than this share are equal. It is far above rounding, and far below any measurement."""

_Floats = NDArray[np.float64]
_Flags = NDArray[np.bool_]


@overload
def exceeds(value: float, limit: float) -> bool: ...
@overload
def exceeds(value: _Floats, limit: _Floats | float) -> _Flags: ...
@overload
def exceeds(value: float, limit: _Floats) -> _Flags: ...
def exceeds(value: Any, limit: Any) -> Any:
    """Whether a value is above a limit, and not just on it. Swap the two for "below".

    >>> exceeds(0.1 + 0.2, 0.3), exceeds(0.31, 0.3)
    (False, True)
    """
    return value > limit + TOLERANCE * abs(limit)


@overload
def reaches(value: float, limit: float) -> bool: ...
@overload
def reaches(value: _Floats, limit: _Floats | float) -> _Flags: ...
@overload
def reaches(value: float, limit: _Floats) -> _Flags: ...
def reaches(value: Any, limit: Any) -> Any:
    """Whether a value is on a limit or above it. Swap the two for "at most".

    >>> reaches(0.3, 0.1 + 0.2), reaches(0.29, 0.3)
    (True, False)
    """
    return value + TOLERANCE * abs(value) >= limit


def tie_break(value: float) -> float:
    """A sort key in which values that differ only by rounding tie, so that the next key decides.

    >>> tie_break(0.1 + 0.2) == tie_break(0.3)
    True
    """
    return float(f"{value:.9g}")
