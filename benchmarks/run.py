"""Print hazgraph's speed as ratios measured in this one run. It needs Linux or macOS.

python benchmarks/run.py [--peers FOLDER] [NAME ...]
"""

import argparse
import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
import timeit
import tracemalloc
from functools import partial
from pathlib import Path
from typing import NamedTuple

import tomli_w

import hazgraph
import jets
import line
from sites import air, domino, dust, embers, measures, oxygen, risk

HERE = Path(__file__).parent
HAZGRAPH = [sys.executable, "-m", "hazgraph"]
BARE_IMPORTS = [sys.executable, "-c", "import numpy, networkx, pint, cattrs, click"]
LAB6 = [*HAZGRAPH, "assess", hazgraph.example("lab6")]
STUDY = [*HAZGRAPH, "uncertainty", hazgraph.example("lab6-uncertain"), "--samples"]
PEERS = ["hyram==6.1", "scipy<1.17", "pyagrum"]
# Each site, and whether it is also tried at ten times the size.
SITES = {
    "Embers: 10,000 nodes, 1,000 fires, 10 filters": (embers.site, True),
    "Embers, with recirculation": (partial(embers.site, recirculation=True), True),
    "Embers, every fire reaching every filter": (partial(embers.site, shared=True), False),
    "Embers, one loop through the whole site": (partial(embers.site, one_loop=True), True),
    "Oxygen: 1,000 rooms": (oxygen.site, True),
    "Oxygen, one leak along a chain of 1,000 rooms with fans": (air.one_leak, True),
    "Oxygen, one dewar into a tree of 1,000 rooms with fans": (
        partial(air.one_leak, branches=3, inventory="500 kg"),
        True,
    ),
    "Air: 1,000 zones, 5,000 paths": (air.site, True),
    "Dust: 5,000 units": (dust.site, True),
    "Domino: 2,000 units": (domino.site, True),
    "Domino, all on one grid": (domino.grid, False),
    "Risk: 200 units with 5 leaks each, 100 places": (risk.site, False),
    "Risk, with pressures in bare bar": (partial(risk.site, gauge=""), False),
}
MEASURES = {
    "ember screens": measures.screens,
    "measures on a dust line": measures.dust_line,
    "measures against oxygen deficiency": measures.laboratories,
    "orifices and moves in a gas yard": measures.gas_yard,
    "shut-offs of one vessel": measures.feeds,
}
# A child starts with its parent's peak memory, so a small process in between does the measuring.
METER = """
import os, subprocess, sys, time
start = time.perf_counter()
_, status, usage = os.wait4(subprocess.Popen(sys.argv[1:], stdout=subprocess.DEVNULL).pid, 0)
print(time.perf_counter() - start, usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 976.6))
sys.exit(os.waitstatus_to_exitcode(status) not in (0, 1))
"""


class Cost(NamedTuple):
    seconds: float
    megabytes: float


def in_turn(rounds, *commands):
    """The median cost of each command. They take turns, so that a slow spell of the machine hits them alike."""
    costs = [[] for _ in commands]
    for _ in range(rounds):
        for command, found in zip(commands, costs, strict=True):
            measured = subprocess.check_output([sys.executable, "-S", "-c", METER, *map(str, command)])
            found.append(tuple(map(float, measured.split())))
    return [Cost(*map(statistics.median, zip(*found, strict=True))) for found in costs]


def in_process(work):
    seconds = min(timeit.repeat(work, number=1, repeat=3))
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return Cost(seconds, peak / 1e6)


def row(work, ratio, behind, *, most=None, least=None, also=True):
    target = f"at most {most:,}" if most else f"at least {least:,}"
    met = also and (ratio <= most if most else ratio >= least)
    shown = f"{ratio:.3g}" if ratio < 1000 else f"{float(f'{ratio:.2g}'):,.0f}"
    print(f"| {work} | {shown} | {target} | {'yes' if met else '**no**'} | {behind} |", flush=True)


def against(work, ours, base, **target):
    row(work, ours.seconds / base.seconds, f"{ours.seconds:.3g} s against {base.seconds:.3g} s", **target)


def tenfold(small, large, what="ten times the size"):
    growth = large.megabytes / small.megabytes
    behind = f"{large.seconds:.3g} s; {large.megabytes:.0f} MB, which is {growth:.1f} times"
    row(f"... {what}", large.seconds / small.seconds, behind, most=12, also=growth <= 12 and large.megabytes < 2000)


def peer(folder, script, given=None):
    python = folder / "bin" / "python"
    if not python.exists():
        subprocess.run([sys.executable, "-m", "venv", folder], check=True)
        subprocess.run([python, "-m", "pip", "install", "-q", *PEERS], check=True, stdout=sys.stderr)
    return json.loads(subprocess.check_output([python, HERE / "peers" / script], input=json.dumps(given), text=True))


def start(_):
    against("Lab 6, over the bare imports", *in_turn(21, LAB6, BARE_IMPORTS), most=1.5)


def sites(_):
    with tempfile.TemporaryDirectory() as folder:
        for name, (site, grows) in SITES.items():
            commands = []
            for scale in (1, 10) if grows else (1,):
                path = Path(folder, f"{scale}.toml")
                path.write_text(tomli_w.dumps({"format": 1, **site(scale)}), "utf-8")
                commands.append([*HAZGRAPH, "air" if site is air.site else "assess", path, "--format", "json"])
            bare, small, *large = in_turn(3, BARE_IMPORTS, *commands)
            against(f"{name}, over the bare imports", small, bare, most=12)
            for each in large:
                tenfold(small, each)


def studies(_):
    against("10,000 samples of Lab 6, over one run", *in_turn(5, [*STUDY, 10_000], LAB6), most=10)
    one, two = in_turn(3, [*STUDY, 65_536, "--jobs", 1], [*STUDY, 65_536, "--jobs", 2])
    against("65,536 samples: one core over two", one, two, least=1.7)


def optimiser(_):
    with tempfile.TemporaryDirectory() as folder:
        for name, site in MEASURES.items():
            (path := Path(folder, "site.toml")).write_text(tomli_w.dumps({"format": 1, **site()}), "utf-8")
            assert hazgraph.optimize(path).proven_optimal
            costs = in_turn(3, [*HAZGRAPH, "optimize", path], [*HAZGRAPH, "assess", path])
            against(f"The best of 20 {name}, over one run", *costs, most=30)


def arrays(peers):
    small, large = (in_process(partial(jets.run, count)) for count in (1_000_000, 10_000_000))
    if peers:
        theirs = peer(peers, "hyram_jets.py")["seconds_per_case"]
        behind = f"{theirs * 1e3:.3g} ms against {small.seconds:.3g} µs a case"
        row("Jet to overpressure: HyRAM+ over ours, for each case", theirs / small.seconds * 1e6, behind, least=10_000)
    tenfold(small, large, "ten million jets over one million")


def risks(peers):
    if peers:
        path = hazgraph.example("hydrogen-qra")
        theirs, ours = peer(peers, "hyram_qra.py"), in_process(lambda: hazgraph.assess(hazgraph.load(path)))
        against("A risk assessment: HyRAM+ over ours", Cost(theirs["seconds"], 0), ours, least=20)


def reach(peers):
    short, long = line.line(), line.line(2000)
    ours = in_process(partial(line.ours, short))
    if peers:
        theirs, values = peer(peers, "agrum_line.py", short), line.ours(short)
        gap = max(
            abs(value - theirs["values"][origin][node]) for origin in values for node, value in values[origin].items()
        )
        behind = f"{theirs['inference_seconds']:.3g} s against {ours.seconds:.3g} s; values within {gap:.0e}"
        row(
            "Reach on 200 units: pyAgrum over ours",
            theirs["inference_seconds"] / ours.seconds,
            behind,
            least=10,
            also=gap < 1e-9,
        )
    tenfold(ours, in_process(partial(line.ours, long)), "2,000 units over 200, every pair")
    tenfold(
        *(in_process(partial(line.summed, each)) for each in (short, long)), "2,000 units over 200, summed over origins"
    )


if __name__ == "__main__":
    groups = {each.__name__: each for each in (start, sites, studies, optimiser, arrays, risks, reach)}
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"run only these, of: {', '.join(groups)}")
    parser.add_argument(
        "--peers", type=Path, metavar="FOLDER", help="an environment for the peers; made if it is not there"
    )
    arguments = parser.parse_args()
    if unknown := set(arguments.names) - set(groups):
        parser.error(f"no benchmark is called {', '.join(unknown)}")
    print(f"{time.strftime('%Y-%m-%d')}, Python {sys.version.split()[0]}, {os.cpu_count()} cores\n")
    print("| Work | Ratio | Target | Met | Behind it |\n|---|---|---|---|---|")
    for name in arguments.names or groups:
        groups[name](arguments.peers)
