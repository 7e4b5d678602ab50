"""Redraw figures 3 to 6 of Chao, Bauwens and Dorofeev's paper on blast from silane releases.

Usage: python silane_figures.py FOLDER
"""

import argparse
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from hazgraph_blast import GASES, BlastCurves, cloud_mass, free_jet

SILANE, CURVES = GASES["silane"], BlastCurves()
STORAGE = ((204, 328), (69, 294))  # bar and K
MASSES = np.geomspace(0.1, 100, 200)  # kg
STYLES = ("-", "--", "-.", ":")


def flammable_mass(figure: Figure) -> None:
    axes = figure.subplots()
    millimetres = np.geomspace(1, 25, 50)
    for (bar, kelvin), colour in zip(STORAGE, ("black", "0.55"), strict=True):
        free = free_jet(SILANE, bar * 1e5, kelvin, millimetres / 1000).flammable_mass
        for name, mass, style in (("obstructed", cloud_mass(free, obstructed=True), "--"), ("free", free, "-")):
            label = f"{bar} bar, {kelvin} K, {name}: m = {mass[0]:.3g} d³"
            axes.loglog(millimetres, mass, style, color=colour, label=label)
    axes.set(xlabel="orifice diameter d [mm]", ylabel="flammable mass m [kg]", title="Flammable mass of a silane jet")
    axes.legend(fontsize=8)


def blast_wave(figure: Figure) -> None:
    left, right = figure.subplots(1, 2)
    metres = np.geomspace(1, 100, 200)
    for mass, style in zip((10, 5.8), STYLES, strict=False):
        energy = mass * SILANE.heat_of_combustion
        left.loglog(metres, CURVES.overpressure(energy, metres) / 1e5, style, color="black", label=f"{mass} kg")
        right.loglog(metres, CURVES.impulse(energy, metres) / 100, style, color="black")
    left.set(xlabel="distance [m]", ylabel="overpressure [bar]", title="Overpressure")
    right.set(xlabel="distance [m]", ylabel="impulse [bar ms]", title="Positive impulse")
    left.legend()


def separation(figure: Figure) -> None:
    axes = figure.subplots()
    axes.plot(MASSES, CURVES.radius(MASSES * SILANE.heat_of_combustion, 7000), color="black", label="hazgraph")
    marked = np.array([1, 10, 25, 50, 75, 100])
    axes.plot(marked, 27 * np.cbrt(marked), "o", color="black", fillstyle="none", label="the paper's 27 $m^{1/3}$")
    axes.set(xlabel="flammable mass m [kg]", ylabel="distance [m]", title="Distance to 0.07 bar")
    axes.legend()


def damage(figure: Figure) -> None:
    axes = figure.subplots()
    reaches = CURVES.damage_distances(MASSES * SILANE.heat_of_combustion)
    for level, (metres, style) in enumerate(zip(reaches.T, STYLES, strict=True), start=1):
        axes.loglog(MASSES[metres > 0], metres[metres > 0], style, color="black", label=f"level {level}")
    axes.plot([100, 100, 1], [15, 128, 6], "o", color="black", fillstyle="none", label="in the paper's text")
    axes.set(xlabel="flammable mass [kg]", ylabel="distance [m]", title="Distance to each damage level")
    axes.legend()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path, help="where the PNG files go")
    folder = parser.parse_args().folder
    folder.mkdir(parents=True, exist_ok=True)
    for number, draw in enumerate((flammable_mass, blast_wave, separation, damage), start=3):
        figure = Figure(figsize=(7, 4.2), layout="constrained")
        draw(figure)
        path = folder / f"figure-{number}.png"
        figure.savefig(path, dpi=130)
        print(path)


if __name__ == "__main__":
    main()
