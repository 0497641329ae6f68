"""What we are measured beside. Building a peer's network is not counted in its time."""

from math import cos, dist, exp, inf, pi, sin

import numpy as np
import simpy
from ns.packet.packet import Packet
from ns.port.wire import Wire
from ns.utils.splitter import NWaySplitter
from scipy.integrate import dblquad
from wsnsimpy import wsnsimpy

from tests.benchmarks.timing import seconds


class Counter:
    count = 0

    def put(self, packet):
        self.count += 1


def nspy_deliveries_a_second(positions, slots):
    """Each node broadcasts in each slot, through a splitter and a wire to each neighbour."""
    env, counters = simpy.Environment(), [Counter() for _ in positions]

    def node(address, splitter):
        for slot in range(slots):
            splitter.put(Packet(env.now, 1, slot, src=address))
            yield env.timeout(1)

    for address, position in enumerate(positions):
        splitter = NWaySplitter(len(positions) - 1)
        for port, other in enumerate(set(range(len(positions))) - {address}):
            delay = dist(position, positions[other]) / 1e6
            splitter.outs[port] = Wire(env, lambda delay=delay: delay)
            splitter.outs[port].out = counters[other]
        env.process(node(address, splitter))
    return _rate(env.run, counters, slots)


def wsnsimpy_deliveries_a_second(positions, slots):
    """Each node broadcasts in each slot, with the plain `Node`, which has no layers."""

    class Node(wsnsimpy.Node):
        tx_range, count = inf, 0

        def run(self):
            for _ in range(slots):
                self.send(wsnsimpy.BROADCAST_ADDR)
                yield self.timeout(1)

        def on_receive(self, sender):
            self.count += 1

    simulator = wsnsimpy.Simulator(until=slots + 1, timescale=0)
    nodes = [simulator.add_node(Node, tuple(position)) for position in positions]
    return _rate(simulator.run, nodes, slots)


def _rate(run, counters, slots):
    taken = seconds(run)
    deliveries = sum(counter.count for counter in counters)
    assert deliveries == slots * len(counters) * (len(counters) - 1)
    return deliveries / taken


def window_scp(path, density, packets, colluding, side=2000, batch=100):
    """The paper's Monte Carlo at α = 4: every eavesdropper in the window, in vectorised numpy."""
    rng, secure = np.random.default_rng(0), 0
    losses = (np.diff(path, axis=0) ** 2).sum(axis=1) ** 2
    for _ in range(packets // batch):
        counts = rng.poisson(density * side**2, batch)
        x, y = rng.uniform(-side / 2, side / 2, (2, counts.sum()))
        totals = np.zeros(len(x))
        for a, b in path[:-1]:
            totals += rng.standard_exponential(len(x)) / ((x - a) ** 2 + (y - b) ** 2) ** 2
        heard = (np.add if colluding else np.maximum).reduceat(totals, counts.cumsum() - counts)
        secure += (
            (rng.standard_exponential((batch, len(losses))) / losses).min(axis=1) > heard
        ).sum()
    return secure / packets


def dblquad_scp(path, density):
    """The colluding SCP at α = 4, in polar form about the transmitters' centre."""
    cost = float(((np.diff(path, axis=0) ** 2).sum(axis=1) ** 2).sum())
    transmitters = (path[:-1] - path[:-1].mean(axis=0)).tolist()

    def integrand(radius, angle):
        x, y, unheard = radius * cos(angle), radius * sin(angle), 1.0
        for a, b in transmitters:
            loss = ((x - a) ** 2 + (y - b) ** 2) ** 2
            unheard *= loss / (loss + cost)
        return (1 - unheard) * radius

    return exp(-density * dblquad(integrand, 0, 2 * pi, 0, inf, epsrel=1e-6)[0])
