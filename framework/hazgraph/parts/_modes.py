"""The ways in which each part leaks."""

import csv
import math
from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from pathlib import Path
from typing import Literal, NamedTuple

from hazgraph._model.errors import InputError, Problem, refuse, unknown
from hazgraph._model.fields import HOUR, YEAR, Amount
from hazgraph._model.working import Step
from hazgraph.limits import exceeds

# The name of each part in a facility file, and in fermilab.csv.
_FERMILAB = {
    "ball_valve": "Ball valve",
    "check_valve": "Valve, check",
    "compressor": "Compressor",
    "dewar": "Dewar",
    "flange": "Flange, reinforced gasket",
    "fluid_line": "Fluid line",
    "header": "Header piping assembly",
    "manual_valve": "Valve, manual",
    "motorized_valve": "Valve, motorized",
    "pipe": "Piping",
    "pneumatic_valve": "Valve, pneumatic",
    "powered_magnet": "Cryogenic magnet powered",
    "relief_valve": "Valve, relief",
    "soft_gasket_flange": "Flange, soft gasket",
    "u_tube_change": "U-Tube change",
    "unpowered_magnet": "Cryogenic magnet not powered",
    "vessel": "Vessel, pressure",
    "weld": "Pipe weld",
}
# No valve keeps their contents in.
STORES = frozenset({"dewar", "powered_magnet", "unpowered_magnet", "vessel", "storage_vessel", "process_vessel"})
_KEEPS_THE_GAS_IN = ("Failure to ", "Reverse leak")
_LARGE_LEAK_BORE = 0.0508  # m: a pipe no wider than this has no "large leak" (FESHM 4240, second-hand)
_COUNTED_IN = {"1/s": "", "1/(m*s)": "m", "": "1/s"}  # the unit of a part's quantity, by that of its rate
_QUANTITIES = {"": "a bare number of parts", "m": "a length", "1/s": 'how often it is done, such as "12 / yr"'}

_PURPLE_BOOK = "TNO, Purple Book (CPR 18E), chapter 3, second-hand"
_VESSELS = {"storage_vessel": (5e-7, 5e-7, 1e-5), "process_vessel": (5e-6, 5e-6, 1e-4)}  # a year
_PIPES = ((1e-6, 5e-6), (3e-7, 2e-6), (1e-7, 5e-7))  # a metre and year: under 75 mm, up to 150 mm, and wider
_LARGEST_PIPE_LEAK = math.pi / 4 * 0.05**2  # m² (unchecked)


class FailureMode(NamedTuple):
    """A way in which a part leaks. With no `area` and no `share` it is as large as the leak can be."""

    rate: Amount  # for each part ("1/s"), each metre ("1/(m*s)") or each demand ("")
    area: float | None = None  # of the hole, or the most that its share can be
    origin: str = "stated"
    share: float | None = None  # of the bore's area
    empties_in: float | None = None  # s
    by_slenderness: bool = False  # the rate is multiplied by outside diameter / wall


Modes = Mapping[str, Mapping[str, FailureMode]]


def failure_modes(
    table: Literal["fermilab", "sandia", "purple_book"], bore: float | None = None, *, liquid: bool = False
) -> Modes:
    """By part and mode, for a line with this bore in m. With no bore, each mode is at its most frequent."""
    if table == "fermilab":
        return _fermilab(exceeds(bore or math.inf, _LARGE_LEAK_BORE))
    return _sandia(liquid) if table == "sandia" else _purple_book(bore or 0.0)


def _rows(name: str) -> Iterable[dict[str, str]]:
    return csv.DictReader(Path(__file__).with_name(name).read_text("utf-8").splitlines())


@cache
def _fermilab(is_wide: bool) -> Modes:
    names = {component: name for name, component in _FERMILAB.items()}
    modes: dict[str, dict[str, FailureMode]] = {name: {} for name in _FERMILAB}
    for row in _rows("fermilab.csv"):
        unit, hole = row["unit"], row["leak_area"]
        is_leak = row["component"] in names and not row["failure_mode"].startswith(_KEEPS_THE_GAS_IN)
        if is_leak and (is_wide or "> 2 in" not in hole):
            per_time = Amount(float(row["value"]) / HOUR, "1/(m*s)" if "metre" in unit else "1/s")
            modes[names[row["component"]]][row["failure_mode"].lower().replace(" ", "_")] = FailureMode(
                rate=Amount(float(row["value"]), "") if unit == "per demand" else per_time,
                area=float(hole.split()[0]) * 1e-6 if "mm2" in hole else None,
                origin=row["origin"],
                by_slenderness="OD/wall" in unit,
            )
    return modes


@cache
def _sandia(liquid: bool) -> Modes:
    """The table has medians, and a sum of rates needs means."""
    modes: dict[str, dict[str, FailureMode]] = {}
    for row in _rows("sandia.csv"):
        if liquid or row["gas"] == "hydrogen":  # the rows for the liquid come last, and replace those for the gas
            part, _, per_metre = row["component"].partition(" ")
            mean = float(row["median_per_year"]) * math.exp(float(row["lognormal_sigma"]) ** 2 / 2)
            rate, share = Amount(mean / YEAR, "1/(m*s)" if per_metre else "1/s"), float(row["share_of_bore_area"])
            origin = f"the mean for {row['gas']}: {row['source']}"
            modes.setdefault(part, {})[f"{100 * share:g}%"] = FailureMode(rate, None, origin, share)
    return modes


def _purple_book(bore: float) -> Modes:
    def mode(rate: float, unit: str = "1/s") -> FailureMode:
        return FailureMode(Amount(rate / YEAR, unit), origin=_PURPLE_BOOK)

    modes = {
        name: {
            "at_once": mode(at_once),
            "in_10_min": mode(slowly)._replace(empties_in=600.0),
            "10_mm": mode(hole)._replace(area=math.pi / 4 * 0.01**2),
        }
        for name, (at_once, slowly, hole) in _VESSELS.items()
    }
    band = 0 if exceeds(0.075, bore) else 2 if exceeds(bore, 0.15) else 1
    rupture, leak = (mode(rate, "1/(m*s)") for rate in _PIPES[band])
    return {**modes, "pipe": {"rupture": rupture, "leak": leak._replace(share=0.01, area=_LARGEST_PIPE_LEAK)}}


def leak_rate(
    part: str, quantity: Amount, mode: FailureMode, bore: float | None, wall_thickness: float | None
) -> tuple[float, tuple[Step, ...]]:
    """How often an entry of a parts list leaks in one mode, in 1/s, and the working. Raises InputError."""
    needed = _COUNTED_IN[mode.rate.unit]
    if quantity.unit != needed:
        raise InputError(Problem(("parts", part), f"must be {_QUANTITIES[needed]}, to suit its failure rate"))
    working: tuple[Step, ...] = (
        Step("quantity of the part", quantity.value, quantity.unit),
        Step("its failure rate", mode.rate.value, mode.rate.unit, mode.origin),
    )
    slenderness = 1.0
    if mode.by_slenderness:
        if bore is None or wall_thickness is None:
            missing = "bore" if bore is None else "wall_thickness"
            raise InputError(Problem(missing, "missing: the failure rate of welds needs it"))
        slenderness = bore / wall_thickness + 2
        working += (Step("outside diameter over wall", slenderness, "", "multiplies the failure rate"),)
    return quantity.value * mode.rate.value * slenderness, working


def chosen_modes(known: Modes, named: Sequence[str] | Mapping[str, Sequence[str]]) -> tuple[Modes, list[str]]:
    """The modes of a list's parts that the analyst names, and an assumption for those left out. Raises InputError."""
    if not named:
        return known, []
    by_part = named if isinstance(named, Mapping) else dict.fromkeys(known, named)
    problems = [
        Problem(("modes", part), unknown("part of this leak", part, known)) for part in by_part.keys() - known.keys()
    ]
    for part in by_part.keys() & known.keys():
        offered = known[part] if isinstance(named, Mapping) else {mode for modes in known.values() for mode in modes}
        problems += [Problem("modes", unknown("mode", mode, offered)) for mode in by_part[part] if mode not in offered]
        if known[part].keys().isdisjoint(by_part[part]):
            problems.append(Problem("modes", f"names no mode of the part {part}, which has {', '.join(known[part])}"))
    refuse(sorted(set(problems), key=str))
    chosen = {
        part: {name: modes[name] for name in modes if name in by_part.get(part, modes)} for part, modes in known.items()
    }
    left_out = [f"{part}/{name}" for part, modes in known.items() for name in modes if name not in chosen[part]]
    return chosen, [f"By the leak's `modes`, these do not count: {', '.join(left_out)}."] * bool(left_out)
