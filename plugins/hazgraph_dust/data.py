"""The tables of SCRAM and the shipped dust, each with its origin. `[dust]` in the facility file overrides them."""

from typing import Literal, get_args

from hazgraph.plugin import YEAR

Class = Literal["I", "II", "III", "IV", "V"]
Risk = Literal["A", "B", "C", "D", "E"]
Acceptance = Literal["pass", "review", "fail"]
IgnitionSource = Literal["equipment", "hot_surfaces", "electrostatic", "mechanical_sparks", "smouldering"]
Target = Literal["personnel", "equipment"]

# Calculations hold a class as its rank: 0 for I up to 4 for V.
CLASSES: tuple[Class, ...] = get_args(Class)
RANK: dict[str, int] = {name: rank for rank, name in enumerate(CLASSES)}
IGNITION_SOURCES: tuple[IgnitionSource, ...] = get_args(IgnitionSource)
TARGETS: tuple[Target, ...] = get_args(Target)

SCRAM = (
    "van Wingerden, Pedersen and Davis (2010), Application of a short cut risk analysis methodology for analyzing "
    "dust explosion hazards"
)
EN_14491 = "EN 14491, Dust explosion venting protective systems (second-hand)"

# SCRAM, table 1: where classes II to V begin, in 1/s.
CLASS_LIMITS = (1e-4 / YEAR, 1e-2 / YEAR, 1e-1 / YEAR, 1 / YEAR)
# Our choice, in 1/s: the geometric middle of classes II to IV, and a like step beyond the two open ends.
CLASS_FREQUENCIES = (1e-5 / YEAR, 1e-3 / YEAR, 10**-1.5 / YEAR, 10**-0.5 / YEAR, 10**0.5 / YEAR)

# SCRAM, figure 1: a row for each consequence class, from probability class I to V.
MATRIX: dict[str, tuple[Risk, ...]] = {
    "I": ("E", "E", "E", "D", "C"),
    "II": ("E", "E", "D", "C", "B"),
    "III": ("E", "D", "C", "B", "A"),
    "IV": ("D", "C", "B", "A", "A"),
    "V": ("C", "B", "A", "A", "A"),
}
# SCRAM, table 2.
ACCEPTANCE: dict[str, Acceptance] = {"A": "fail", "B": "fail", "C": "review", "D": "pass", "E": "pass"}

# SCRAM, table 1: the losses at which equipment classes III to V begin, in US dollars of 2010.
LOSS_LIMITS = (2e4, 2e5, 2e6)
LEAST_LOSS = 100.0  # a smaller number is more likely a class in digits, or millions

DEATHS = (0.0, 0.0, 0.0, 0.1, 1.0)  # for each person in the room, by the class for personnel: our own choice

# What the classes of SCRAM's table 1 and the risks of its table 2 stand for.
LIKELIHOODS = ("very unlikely", "unlikely", "somewhat likely", "likely", "very likely")
HARMS: dict[Target, tuple[str, ...]] = {
    "personnel": (
        "nobody is hurt",
        "slight injuries",
        "injuries",
        "grave injuries, perhaps a death",
        "one or more deaths",
    ),
    "equipment": (
        "a shutdown with hardly any damage",
        "one unit is damaged",
        "one unit is wrecked, and its neighbours may suffer",
        "several units are badly damaged",
        "the whole plant is lost",
    ),
}
RISK_LEVELS = {"A": "very high", "B": "high", "C": "medium", "D": "low", "E": "very low"}
ACTIONS: dict[Acceptance, str] = {
    "fail": "measures must be taken",
    "review": "measures should be taken",
    "pass": "measures can be taken",
}
NO_ACTION = "no measures are needed"

# SCRAM, section 2.1.
TYPICAL_EXPLOSION_LIMIT = 0.03  # kg/m³
FIERCEST_CONCENTRATIONS = (0.25, 1.5)  # kg/m³
FIERCEST_SIZES = (10e-6, 40e-6)  # m
LARGEST_DUST = 500e-6  # m: the customary bound on what counts as a combustible dust (unchecked)

# The customary margins for hot surfaces in dusty places (unchecked).
CLOUD_TEMPERATURE_SHARE = 2 / 3  # of the cloud's ignition temperature in °C
LAYER_TEMPERATURE_MARGIN = 75.0  # K

# Our own choices for worse cases, unchecked. A dust that lacks a property is screened as a very sensitive one, in SI.
SENSITIVE_DUST = {
    "cloud_ignition_temperature": 463.15,
    "layer_ignition_temperature": 433.15,
    "min_ignition_energy": 1e-6,
    "self_heating_temperature": 313.15,
}
FLAME_IN_A_CLEAN_ROOM: dict[str, Class] = {"personnel": "IV", "equipment": "II"}

# SI. The more hazardous end of each range in SCRAM's table 4, which quotes Beck, Glinke and Mohlman (1997), and of
# the self-heating tests in its section 3.1. The ignition energy is printed as "> 50 mJ". No layer figure is printed.
MATERIALS: dict[str, dict[str, float]] = {
    "milk_powder": {
        "max_pressure": 7e5,
        "kst": 130e5,
        "min_ignition_energy": 0.05,
        "cloud_ignition_temperature": 723.15,
        "lower_explosion_limit": 0.06,
        "self_heating_temperature": 353.15,
        "self_heating_time": 72000.0,
    }
}
