"""The limits of each substance: those of toxicity.csv, and the file's own."""

import csv
import math
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import NamedTuple

from hazgraph.plugin import HOUR
from hazgraph.substances import GAS_CONSTANT, Substance, canonical_name, substance
from hazgraph_exposure.inputs import Probit, Settings

TOXIC_SOURCE = (
    "Limits of NIOSH, the US EPA and others, each named in the working; probits of TNO, Purple Book (CPR 18E)"
)
FLAMMABLE_SOURCE = "The lower flammability limit, and a quarter of it as in NFPA 69 (unchecked)"
ENRICHMENT_SOURCE = "OSHA, 29 CFR 1910.146, which calls air with over 23.5% oxygen enriched (unchecked)"

PPM = 1e-6
FRESH_OXYGEN, ENRICHED_OXYGEN = 0.21, 0.235
_MOLAR_VOLUME = GAS_CONSTANT * 293.15 / 101325  # m³/mol, for probits in mg/m³
_DANGERS = ("IDLH", "AEGL-3", "PAC-3")
_HARMS = ("TWA", "STEL", "ceiling", "AEGL-2", "PAC-2")
_AT_ANY_MOMENT = ("IDLH", "ceiling")


class Level(NamedTuple):
    """A limit on the mean mole fraction over `window` seconds, or on the peak if that is 0."""

    name: str
    share: float
    window: float
    is_danger: bool  # to life; else to health
    source: str


class Toxicity(NamedTuple):
    levels: tuple[Level, ...] = ()
    probit: Probit | None = None
    probit_source: str = ""


@cache
def _shipped() -> Mapping[str, Toxicity]:
    found: dict[str, Toxicity] = {}
    for row in csv.DictReader(Path(__file__).with_name("toxicity.csv").read_text("utf-8").splitlines()):
        name, quantity = canonical_name(row["substance"]), row["quantity"]
        known = found.get(name, Toxicity())
        if quantity == "probit" and row["probit_a"]:
            a, b, n = (float(row[f"probit_{key}"]) for key in "abn")
            if row["unit"] == "mg/m3":
                a += b * n * math.log(substance(name).molar_mass / _MOLAR_VOLUME)
            found[name] = known._replace(probit=Probit(a=a, b=b, n=n), probit_source=row["source"])
        elif quantity in (*_DANGERS, *_HARMS) and row["value"]:
            window = 0.0 if quantity in _AT_ANY_MOMENT else 60 * float(row["minutes"])
            level = Level(quantity, float(row["value"]) * PPM, window, quantity in _DANGERS, row["source"])
            found[name] = known._replace(levels=(*known.levels, level))
    return found


def toxicity(of: Substance, settings: Settings) -> Toxicity:
    name = canonical_name(of.name)
    found = _shipped().get(name, Toxicity())
    for own in (limits for typed, limits in settings.limits.items() if canonical_name(typed) == name):
        stated = {
            "TWA": (own.twa, 8 * HOUR),
            "STEL": (own.stel, 900.0),
            "ceiling": (own.ceiling, 0.0),
            "IDLH": (own.idlh, 0.0),
        }
        levels = {
            key: Level(key, share, window, key in _DANGERS, "stated")
            for key, (share, window) in stated.items()
            if share
        }
        found = found._replace(levels=(*(each for each in found.levels if each.name not in levels), *levels.values()))
        if own.probit:
            found = found._replace(probit=own.probit, probit_source="stated")
    return found


def flammability(of: Substance) -> tuple[Level, ...]:
    if of.lower_limit is None:
        return ()
    source = of.sources.get("lower_limit", "stated")
    return (
        Level("quarter of the lower limit", of.lower_limit / 4, 0.0, False, source),
        Level("lower flammability limit", of.lower_limit, 0.0, True, source),
    )


def enrichment(of: Substance) -> tuple[Level, ...]:
    share = (ENRICHED_OXYGEN - FRESH_OXYGEN) / (1 - FRESH_OXYGEN)
    return (Level("limit of 23.5% oxygen", share, 0.0, True, ENRICHMENT_SOURCE),) if of.name == "oxygen" else ()
