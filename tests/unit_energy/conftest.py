import pytest

import hazgraph
from hazgraph_unit_energy import hooks

PLUGINS = hazgraph.load_plugins(hooks, installed=False)


class Plant:
    """Builds small facilities in which the unit under test is called "unit"."""

    @staticmethod
    def gas(mass=100.0, heat=46.0, **changes):
        """At the site's pressure, so that its energy is mass × heat."""
        gas = {"volume": f"{mass} m^3", "pressure": "1 atm", "density": "1 kg/m^3", "heat_capacity_ratio": 1.3}
        return {"heat_of_combustion": f"{heat} MJ/kg", "gas": gas | changes}

    @staticmethod
    def liquid(mass=1000.0, heat=40.0, **changes):
        """At its boiling point of 25 °C, where table 2 gives 85 kg."""
        liquid = {
            "mass": f"{mass} kg",
            "temperature": "25 degC",
            "boiling_point": "25 degC",
            "specific_heat": "2 kJ/(kg*K)",
            "heat_of_vaporization": "400 kJ/kg",
        }
        return {"heat_of_combustion": f"{heat} MJ/kg", "liquid": liquid | changes}

    @staticmethod
    def feed(phase="gas", source="neighbour", target="unit", **changes):
        table = {"phase": phase, "shutoff_time": "100 s"} | ({} if "pressure" in changes else {"mass_flow": "2 kg/s"})
        return {"kind": "pipe", "from": source, "to": target, "unit_energy": table | changes}

    @staticmethod
    def document(unit, neighbour=None, links=None, **tables):
        nodes = {
            name: {"kind": "unit"} | ({} if table is None else {"unit_energy": table})
            for name, table in (("unit", unit), ("neighbour", neighbour))
        }
        return {"format": 1, "nodes": nodes, "links": links or {}, **tables}

    @staticmethod
    def run(document, **options):
        return hazgraph.assess(hazgraph.build(document, plugins=PLUGINS), **options)

    def finding(self, *parts, **tables):
        document = self.document(*parts, **tables)
        return self.run(document, measures=list(tables.get("measures", ()))).finding("unit_energy.category", "unit")

    def value(self, name, *parts, **tables):
        return self.finding(*parts, **tables).values[name].value


@pytest.fixture(scope="session")
def plant():
    return Plant()
