"""The cases that `hazgraph verify` reruns: all that the paper prints, and some worked out independently."""

from collections.abc import Callable, Iterator
from functools import cache, partial
from typing import Any

import hazgraph
from hazgraph.plugin import YEAR, Check, Step, Table
from hazgraph_dust import data, physics
from hazgraph_dust.data import CLASSES, EN_14491, SCRAM
from hazgraph_dust.inputs import Classes, Settings
from hazgraph_dust.physics import BAR, Enclosure
from hazgraph_dust.scales import Scales

_RISKS = ("primary.personnel", "primary.equipment", "secondary.personnel", "secondary.equipment")

# As printed: atmosphere, the five ignition sources and explosion; then probability, consequence and risk of each.
_TABLES = {
    "3": ("IV II I I I I II", "I III E", "II III D", "I V C", "I V C"),
    "5": ("V I I I I III III", "II IV C", "III III C", "II V B", "II IV C"),
    "6": ("V I I I I II II", "II IV C", "II III D", "I V C", "I IV D"),
    "7": ("V I I I I II II", "II I E", "II I E", "I I E", "I I E"),
}
_CASES = {"5": None, "6": "detection", "7": "protected"}
_FIGURE_1 = {"V": "CBAAA", "IV": "DCBAA", "III": "EDCBA", "II": "EEDCB", "I": "EEEDC"}

_TABLE_3_UNIT = {
    "atmosphere": "IV",
    "ignition": dict.fromkeys(data.IGNITION_SOURCES, "I") | {"equipment": "II"},
    "primary": {"personnel": "III", "equipment": "III"},
    "primary_probability": {"personnel": "I"},
    "secondary": {"personnel": "V", "equipment": "V"},
    "secondary_probability": {"personnel": "I", "equipment": "I"},
}


def checks() -> Iterator[Check]:
    yield from _summary_tables()
    yield from _scales()
    yield from _screening()
    yield from _milk_powder()
    yield from _independent()


def _printed(name: str, expected: float | str, compute: Callable[[], float | str], where: str, **more: Any) -> Check:
    return Check(name=name, expected=expected, compute=compute, origin=f"{SCRAM}, {where}", printed=True, **more)


@cache
def _assessed(table: str) -> hazgraph.Assessment:
    if table in _CASES:
        return hazgraph.assess(hazgraph.example("spray-dryer"), case=_CASES[table])
    document = {"format": 1, "nodes": {"dryer": {"kind": "unit", "dust": _TABLE_3_UNIT}}}
    return hazgraph.assess(hazgraph.build(document))


def _first_row(table: str) -> str:
    working = _assessed(table).finding("dust.explosion", "dryer").working
    summary = next(line for line in working if isinstance(line, Table) and line.prominent)
    return " ".join(str(row[1]) for row in summary.rows if row[1] and not row[2])


def _risk(table: str, risk: str) -> str:
    finding = _assessed(table).finding(f"dust.{risk}", "dryer")
    return f"{finding.values['probability'].value} {finding.values['consequence'].value} {finding.rating}"


def _summary_tables() -> Iterator[Check]:
    for table, (first_row, *risks) in _TABLES.items():
        where = f"table {table}"
        name = f"{where}: atmosphere, five sources, explosion" + " (shifted row corrected)" * (table == "7")
        yield _printed(name, first_row, partial(_first_row, table), where)
        for risk, expected in zip(_RISKS, risks, strict=True):
            name = f"{where}: {risk.replace('.', ' ')} probability, consequence, risk"
            yield _printed(name, expected, partial(_risk, table, risk), where)


def _scales() -> Iterator[Check]:
    scales = Scales(Settings())

    def row(consequence: str) -> str:
        return "".join(cell.risk for cell in scales.cells[data.RANK[consequence]])

    def verdict(risk: str) -> str:
        return next(cell.verdict for cells in scales.cells for cell in cells if cell.risk == risk)

    for consequence, expected in _FIGURE_1.items():
        name = f"matrix: consequence {consequence}, probability I to V"
        yield _printed(name, expected, partial(row, consequence), "figure 1")
    for risk, expected in zip("ABCDE", ("fail", "fail", "review", "pass", "pass"), strict=True):
        yield _printed(f"acceptance of risk {risk}", expected, partial(verdict, risk), "table 2")
    for rank, limit in enumerate((1e-4, 1e-2, 1e-1, 1.0)):
        for side, factor, expected in (("below", 0.999, CLASSES[rank]), ("above", 1.001, CLASSES[rank + 1])):
            compute = partial(scales.class_of, limit * factor / YEAR)
            yield _printed(f"class just {side} {limit:g} per year", expected, compute, "table 1")


def _loss_class(loss: float) -> str:
    return CLASSES[Scales(Settings()).consequence(Classes(personnel="I", equipment=loss), "equipment")]


def _screening_limit(key: str, value: str, limit: str) -> float:
    document = {"format": 1, "nodes": {"dryer": {"kind": "unit", "dust": {**_TABLE_3_UNIT, key: value}}}}
    working = hazgraph.assess(hazgraph.build(document)).finding("dust.explosion").working
    return next(float(line.value) for line in working if isinstance(line, Step) and line.name.endswith(limit))


def _screening() -> Iterator[Check]:
    for rank, limit in enumerate((2e4, 2e5, 2e6), 1):
        for side, loss, expected in (("below", limit - 1, CLASSES[rank]), ("above", limit + 1, CLASSES[rank + 1])):
            yield _printed(
                f"equipment class just {side} ${limit:,.0f}", expected, partial(_loss_class, loss), "table 1"
            )
    for name, value, unit, asked in (
        ("least concentration of a typical dust", 0.03, "kg/m^3", ("concentration", "1 g/m^3", "explosion limit")),
        ("largest of the sizes that ignite most easily", 40e-6, "m", ("particle_size", "1 mm", "most easily")),
    ):
        yield _printed(name, value, partial(_screening_limit, *asked), "section 2.1", unit=unit, tolerance=1e-9)


def _milk_powder() -> Iterator[Check]:
    def shipped(key: str, size: float, zero: float) -> float:
        return (data.MATERIALS["milk_powder"][key] - zero) / size

    for key, expected, unit, size, where in (
        ("max_pressure", 7.0, "bar", BAR, "table 4"),
        ("kst", 130.0, "bar*m/s", BAR, "table 4"),
        ("min_ignition_energy", 50.0, "mJ", 1e-3, "table 4"),
        ("cloud_ignition_temperature", 450.0, "degC", 1.0, "table 4"),
        ("lower_explosion_limit", 60.0, "g/m^3", 1e-3, "table 4"),
        ("self_heating_temperature", 80.0, "degC", 1.0, "section 3.1"),
        ("self_heating_time", 20.0, "h", 3600.0, "section 3.1"),
    ):
        compute = partial(shipped, key, size, 273.15 if unit == "degC" else 0.0)
        yield _printed(f"milk powder: {key.replace('_', ' ')}", expected, compute, where, unit=unit, tolerance=1e-9)


def _induced(unit: str) -> float:
    return float(_assessed("5").finding("dust.explosion", unit).values["induced_frequency"].value)


def _independent() -> Iterator[Check]:
    in_loop = 10**-1.5 * (1 - (1 - 0.01) * (1 - 0.01 * 0.5))
    for unit, expected in (("fluid_bed", in_loop), ("bag_filter", in_loop * 0.5)):
        yield Check(
            name=f"spray dryer: frequency induced in {unit}",
            expected=expected,
            compute=partial(_induced, unit),
            origin="Closed form for the two routes around the loop",
            printed=False,
            unit="1/yr",
            tolerance=1e-9,
        )
    for volume, kst, reduced, shape, expected in ((10, 200, 0.5, 1, 0.439), (25, 150, 0.4, 4, 1.853)):
        yield Check(
            name=f"vent area: {volume} m³, KSt {kst}, Pred {reduced} bar, L/D {shape}",
            expected=expected,
            compute=partial(physics.vent_area, Enclosure(volume, shape, 8 * BAR, kst * BAR, 0.1 * BAR), reduced * BAR),
            origin=f"Worked from the formula of {EN_14491}, with Pmax 8 bar and Pstat 0.1 bar",
            printed=False,
            unit="m^2",
            tolerance=1e-3,
        )
