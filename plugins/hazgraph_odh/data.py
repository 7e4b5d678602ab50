"""Constants and tables, each with its origin."""

from collections.abc import Mapping
from functools import cache
from typing import NamedTuple

from hazgraph.plugin import HOUR, Amount

SOURCE = "E. Voirin, Lab 6 Clean Room Nitrogen Delivery System ODH Analysis, Fermilab PPD-doc-1254 (2011)"

FRESH_OXYGEN = 0.21  # as in PPD-doc-1254
ALARM_OXYGEN = 0.195  # OSHA's definition of a deficient atmosphere (unchecked)
HARM_OXYGEN = 0.18  # about 135 torr at sea level

# The fatality rates at which classes 1, 2, ... begin. Fermilab's are in PPD-doc-1254; JLab's are second-hand.
CLASS_LIMITS = {
    "fermilab": (1e-7 / HOUR, 1e-5 / HOUR, 1e-3 / HOUR),
    "jlab": (1e-7 / HOUR, 1e-5 / HOUR, 1e-3 / HOUR, 1e-1 / HOUR),
}

# For equipment that states no unavailability. The fan's is the sum in scenario 2 of PPD-doc-1254, and the others are
# the rows "ODH monitor system" and "Valve, solenoid" of failure_rates.csv.
FAN_UNAVAILABILITY = 3.111e-3
MONITOR_UNAVAILABILITY = 2e-3
VALVE_UNAVAILABILITY = 1e-3
DELAY = 60.0  # s, for a monitor, a fan or a valve that states none: our own choice, meant to be slow

LARGEST_BETA = 0.75  # the range of the expansion factor in ISO 5167-2 (unchecked)
LARGE_LEAK_BORE = 0.0508  # m: a pipe no wider than this has no "large leak" (FESHM 4240, second-hand)


class Properties(NamedTuple):
    molar_mass: float
    heat_capacity_ratio: float | None = None
    liquid_density: float | None = None
    critical_temperature: float | None = None
    critical_pressure: float | None = None
    coolprop_name: str | None = None


# From CoolProp. k is that of the ideal gas at 20 °C. The liquid boils at 1 atm, or, for carbon dioxide and sulfur
# hexafluoride, is at its triple point.
GASES = {
    "argon": Properties(0.039948, 1.667, 1395.4, 150.69, 4.863e6, "Argon"),
    "carbon_dioxide": Properties(0.0440098, 1.291, 1178.5, 304.13, 7.377e6, "CarbonDioxide"),
    "helium": Properties(0.004002602, 1.667, 124.7, 5.195, 0.2283e6, "Helium"),
    "krypton": Properties(0.083798, 1.667, 2416.7, 209.48, 5.525e6, "Krypton"),
    "neon": Properties(0.020179, 1.667, 1205.9, 44.40, 2.662e6, "Neon"),
    "nitrogen": Properties(0.02801348, 1.400, 806.1, 126.19, 3.396e6, "Nitrogen"),
    "sulfur_hexafluoride": Properties(0.146055, 1.095, 1845.0, 318.72, 3.755e6, "SulfurHexafluoride"),
    "xenon": Properties(0.131293, 1.667, 2942.0, 289.73, 5.842e6, "Xenon"),
}

# The name of each part in a facility file, and in failure_rates.csv.
PARTS = {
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
STORES = frozenset({"dewar", "powered_magnet", "unpowered_magnet", "vessel"})  # no valve keeps their contents in
_KEEPS_THE_GAS_IN = ("Failure to ", "Reverse leak")


class FailureMode(NamedTuple):
    """A way in which a part lets gas out. With no `area` it is as large as the leak can be."""

    rate: Amount  # for each part ("1/s"), each metre ("1/(m*s)") or each demand ("")
    area: float | None = None
    origin: str = "stated"
    wide_pipes_only: bool = False
    by_slenderness: bool = False  # the rate is multiplied by outside diameter / wall


@cache
def failure_modes() -> Mapping[str, Mapping[str, FailureMode]]:
    """The rows of failure_rates.csv that release gas, by part and mode."""
    import csv
    from importlib.resources import files

    names = {component: name for name, component in PARTS.items()}
    modes: dict[str, dict[str, FailureMode]] = {name: {} for name in PARTS}
    for row in csv.DictReader(files("hazgraph_odh").joinpath("failure_rates.csv").read_text("utf-8").splitlines()):
        if row["component"] in names and not row["failure_mode"].startswith(_KEEPS_THE_GAS_IN):
            value, unit, hole = float(row["value"]), row["unit"], row["leak_area"]
            per_time = Amount(value / HOUR, "1/(m*s)" if "metre" in unit else "1/s")
            modes[names[row["component"]]][row["failure_mode"].lower().replace(" ", "_")] = FailureMode(
                rate=Amount(value, "") if unit == "per demand" else per_time,
                area=float(hole.split()[0]) * 1e-6 if "mm2" in hole else None,
                origin=row["origin"],
                wide_pipes_only="> 2 in" in hole,
                by_slenderness="OD/wall" in unit,
            )
    return modes
