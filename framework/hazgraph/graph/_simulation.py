"""Chains drawn at random, many at once, over the links and the forks of a `Cascade`."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from hazgraph.graph._arcs import Link
from hazgraph.graph._trunks import trunks

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]

_SIGMAS = 3.09  # for a one-sided confidence of 99.9%
_LIVELY = 0.1  # escalations by chance that an origin sets off on average, below which adding up its routes is close
_ROUNDS = 40
_TRIAL, _FEWEST, _MOST = 500, 2_000, 200_000  # chains: to learn their cost; in a class; for one origin
_WORK = 4_000_000  # events in all the chains for one set of limits
_CELLS = 20_000_000  # chains times nodes at once
_STRONG = 0.3  # links from this probability are drawn one by one
_SPREADING, _LEAST_SHARE = 20_000, 1e-9  # chains that spread, for all the outcomes; the least chance of one


def _rows(firsts: Indices, owners: Indices) -> tuple[Indices, Indices]:
    """For all the rows of these owners: the place of the owner among them, and the row."""
    counts = firsts[owners + 1] - firsts[owners]
    places = np.repeat(np.arange(len(owners)), counts)
    return places, np.arange(len(places)) + (firsts[owners] - np.cumsum(counts) + counts)[places]


class _Table:
    """Rows of several lengths, by owner."""

    def __init__(self, size: int, rows: Sequence[Link]) -> None:
        owners, ends, values = np.array(rows, dtype=float).reshape(-1, 3).T
        order = np.argsort(owners, kind="stable")
        self.owners, self.ends, self.values = owners[order].astype(np.intp), ends[order].astype(np.intp), values[order]
        self.firsts = np.searchsorted(self.owners, np.arange(size + 1))
        self.totals = np.bincount(self.owners, self.values, size).astype(float)
        # Each owner's rows as shares of its total, added up, after the owner's own number.
        shares = np.cumsum(self.values / np.maximum(self.totals[self.owners], 1e-300))
        self._steps = self.owners + shares - np.append(0.0, shares)[self.firsts[self.owners]]

    def rows(self, owners: Indices) -> tuple[Indices, Indices]:
        return _rows(self.firsts, owners)

    def drawn(self, owners: Indices, shares: Floats) -> Indices:
        """The end of one row of each owner, in proportion to the values."""
        rows = np.searchsorted(self._steps, owners + shares, side="right")
        return np.asarray(self.ends[np.clip(rows, self.firsts[owners], self.firsts[owners + 1] - 1)])


class Chains(NamedTuple):
    """Each chain's origin and weight, and [chain, node] with 1 for what it reaches, its origin included."""

    origins: Indices
    weights: Floats
    reached: "csr_array[np.float64]"


class Simulation:
    def __init__(self, size: int, links: Sequence[Link], forks: Sequence[Sequence[Link]], seed: int) -> None:
        self._size, self._links, self._forks, self._seed = size, links, forks, seed
        self._strong = _Table(size, [link for link in links if link[2] >= _STRONG])
        # A weak link passes if a Poisson process hits it, so only those that pass cost any time.
        self._weak = _Table(size, [(start, end, -math.log1p(-p)) for start, end, p in links if p < _STRONG])
        self._forks_of = _Table(size, [(fork[0][0], number, 1.0) for number, fork in enumerate(forks)])
        self._branches = _Table(len(forks), [(number, *each[1:]) for number, fork in enumerate(forks) for each in fork])

    def limits(self, weights: Mapping[int, float], bound: Callable[[Mapping[int, float]], Floats]) -> list[float]:
        """For each node, an upper confidence limit of what arrives from the others. Nothing if no origin is lively.

        Origins of like weight are simulated together. `bound` gives a sure bound on what arrives from some of them.
        """
        is_lively, classes = self._liveliness() > _LIVELY, dict[int, dict[int, float]]()
        for node, weight in weights.items():
            if weight and is_lively[node]:
                classes.setdefault(round(math.log10(weight) + 0.25), {})[node] = weight
        if not classes:
            return []
        quiet = {node: weight for node, weight in weights.items() if weight and not is_lively[node]}
        total = bound(quiet) if quiet else np.zeros(self._size)
        for _, some in sorted(classes.items()):
            total += np.minimum(bound(some), self._limits(some, _WORK / len(classes)))
        return list(total.tolist())

    def _liveliness(self) -> Floats:
        """For each node, how many escalations by chance it sets off on average, if none shared a link."""
        branches = [each for fork in self._forks for each in fork]
        starts, ends, chances = np.array([*self._links, *branches]).T
        matrix = csr_array((chances, (starts.astype(np.intp), ends.astype(np.intp))), (self._size,) * 2)
        by_chance = (chances < 1) & (np.arange(len(chances)) < len(self._links))
        found = own = np.bincount(starts.astype(np.intp), chances * by_chance, self._size).astype(float)
        for _ in range(_ROUNDS):
            found = np.minimum(own + matrix @ found, 1e3)
        return found

    def _limits(self, weights: Mapping[int, float], work: float) -> Floats:
        """Wilson's score limit. No chain stands for more than the whole weight over their number."""
        random, origins = np.random.default_rng(self._seed), np.array(list(weights))
        shares = np.array(list(weights.values())) / (whole := math.fsum(weights.values()))

        def hits(count: int) -> Floats:
            starts = np.repeat(origins, np.ceil(shares * count - 1e-6).astype(np.intp))
            found = -np.bincount(starts, minlength=self._size).astype(float)
            for _, nodes in self._run(np.arange(len(starts)), starts, np.ones(len(starts), bool), random):
                found += np.bincount(nodes, minlength=self._size)
            return found

        count = int(np.clip(round(work / (1 + hits(_TRIAL).sum() / _TRIAL), -3), _FEWEST, _MOST * len(origins)))
        found = np.minimum(hits(count), count)
        spread = _SIGMAS * np.sqrt(found * (1 - found / count) + _SIGMAS**2 / 4)
        return np.asarray(whole * (found + _SIGMAS**2 / 2 + spread) / (count + _SIGMAS**2))

    def _run(
        self, chains: Indices, nodes: Indices, is_open: NDArray[np.bool_], random: np.random.Generator
    ) -> Iterator[tuple[Indices, Indices]]:
        """All that rising `chains` reach, with the `nodes` that they start with. Only the open ones lead on."""
        step = max(1, _CELLS // self._size)
        seen = np.zeros(min(step, chains[-1] + 1) * self._size, bool)
        for first in range(0, chains[-1] + 1, step):
            part = slice(*np.searchsorted(chains, [first, first + step]))
            cells = [(chains[part] - first) * self._size + nodes[part]]
            seen[cells[0]], fresh = True, cells[0][is_open[part]]
            while len(fresh):
                fresh = self._onward(fresh, random)
                fresh = np.sort(fresh[~seen[fresh]])
                cells.append(fresh := fresh[np.diff(fresh, prepend=-1) > 0])
                seen[fresh] = True
            seen[reached := np.concatenate(cells)] = False
            yield first + reached // self._size, reached % self._size

    def _onward(self, cells: Indices, random: np.random.Generator) -> Indices:
        """One step. A cell is a chain's number times the size, plus a node."""
        nodes = cells % self._size
        chains = cells - nodes
        places, rows = self._strong.rows(nodes)
        passes = random.random(len(rows)) < self._strong.values[rows]
        found = [chains[places[passes]] + self._strong.ends[rows[passes]]]
        places = np.repeat(np.arange(len(nodes)), random.poisson(self._weak.totals[nodes]))
        found.append(chains[places] + self._weak.drawn(nodes[places], random.random(len(places))))
        if self._forks:
            places, rows = self._forks_of.rows(nodes)
            forks = self._forks_of.ends[rows]
            shares = random.random(len(forks)) / self._branches.totals[forks]
            passes = shares < 1
            found.append(chains[places[passes]] + self._branches.drawn(forks[passes], shares[passes]))
        return np.concatenate(found)

    def chains(self, weights: Mapping[int, float]) -> Chains:
        """Each trunk by itself, and for each node that it may spread to, simulated chains in which it does.

        A chain that spreads to several nodes is drawn for each, so its weight is divided by their number: the estimator
        of Karp and Luby.
        """
        origins, masses, base = trunks(self._size, self._links, self._forks, weights)
        onward = self._spreading(base)
        owners = np.repeat(np.arange(len(origins)), np.diff(onward.indptr))
        with np.errstate(divide="ignore"):
            spreads = -np.expm1(np.bincount(owners, np.log1p(-onward.data), len(origins)))
        random, stakes = np.random.default_rng(self._seed), np.sqrt(masses[owners] * onward.data)
        counts = np.ceil(_SPREADING * stakes / (stakes.sum() + 1e-300) - 1e-6).astype(np.intp).clip(1)
        forced = np.repeat(np.arange(len(owners)), counts)
        chains, rows = _rows(onward.indptr.astype(np.intp), owners[forced])
        passes = (random.random(len(rows)) < onward.data[rows]) | (rows == forced[chains])
        shares = (onward.data / counts)[forced] / np.bincount(chains, passes, len(forced))
        shares *= (spreads / (np.bincount(owners[forced], shares, len(origins)) + 1e-300))[owners[forced]]

        of_trunk, first = (
            np.append(np.arange(len(origins)), owners[forced]),
            (chains[passes] + len(origins), onward.indices[rows[passes]]),
        )
        opened = csr_array((np.full(passes.sum(), 2.0), first), (len(of_trunk), self._size))
        begun = (base[of_trunk] + opened).tocoo()
        found = list(self._run(begun.row.astype(np.intp), begun.col.astype(np.intp), begun.data > 1, random))
        chains, nodes = (np.concatenate(each) for each in zip(*found, strict=True))
        reached = csr_array((np.ones(len(nodes)), (chains, nodes)), opened.shape)
        return Chains(origins[of_trunk], masses[of_trunk] * np.append(1 - spreads, shares), reached)

    def _spreading(self, base: "csr_array[np.float64]") -> "csr_array[np.float64]":
        """[trunk, node]: the probability that a link leads from the trunk to a node outside it."""
        starts, ends, chances = np.array([link for link in self._links if link[2] < 1]).reshape(-1, 3).T
        logs = csr_array((np.log1p(-chances), (starts.astype(np.intp), ends.astype(np.intp))), (self._size,) * 2)
        onward = csr_array(base @ logs)
        onward = csr_array(onward - onward.multiply(base))
        onward.data = -np.expm1(onward.data) * (onward.data < -_LEAST_SHARE)
        onward.eliminate_zeros()
        return onward
