"""pyAgrum's exact inference on a branching line, for every origin. Run it in an environment that has pyagrum.

JSON in: links [from, to, probability]. JSON out: `seconds`, and `values` as {origin: {node: probability}}.

A Bayesian network has no two-way links, so each origin needs its own, pointing away from it. One junction tree then
gives all its marginals. `seconds` is CPU time without the import, and `inference_seconds` also leaves out the
building of the networks.
"""

import json
import sys
import time

import pyagrum as gum


def network(adjacent, origin):
    net = gum.BayesNet()
    ids = {origin: net.add(gum.LabelizedVariable(origin, "", 2))}
    net.cpt(ids[origin]).fillWith([0.0, 1.0])
    queue = [origin]
    for parent in queue:
        for node, probability in adjacent[parent]:
            if node not in ids:
                ids[node] = net.add(gum.LabelizedVariable(node, "", 2))
                net.addArc(ids[parent], ids[node])
                net.cpt(ids[node]).fillWith([1.0, 0.0, 1 - probability, probability])
                queue.append(node)
    return net, ids


def main():
    links = json.load(sys.stdin)
    gum.setNumberOfThreads(1)  # threads only add CPU time on tables this small
    start, inferring = time.process_time(), 0.0
    adjacent, values = {}, {}
    for one, other, probability in links:
        adjacent.setdefault(one, []).append((other, probability))
        adjacent.setdefault(other, []).append((one, probability))
    for origin in adjacent:
        net, ids = network(adjacent, origin)
        built = time.process_time()
        engine = gum.LazyPropagation(net)  # no slower here than ShaferShenoyInference
        engine.makeInference()
        values[origin] = {node: engine.posterior(number)[1] for node, number in ids.items() if node != origin}
        inferring += time.process_time() - built
    seconds = time.process_time() - start
    json.dump(
        {"version": gum.__version__, "seconds": seconds, "inference_seconds": inferring, "values": values}, sys.stdout
    )


if __name__ == "__main__":
    main()
