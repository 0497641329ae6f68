"""The channel as the model states it, with every eavesdropper of a window and every gain drawn.

It shares no code with the product, and takes its options under the names of a scenario.
"""

import numpy as np

_GAINS_AT_ONCE = 200_000


def plain_experiment(senders, receivers, powers, through, box, density, trials, rng, **options):
    """The shares of trials that are secure, in connection outage, and in secrecy outage."""
    area = (box[1] - box[0]) * (box[3] - box[2])
    step = max(1, int(_GAINS_AT_ONCE / (1 + density * area)))
    tries = np.asarray(senders), np.asarray(receivers), np.asarray(powers), np.asarray(through)
    counts = sum(
        _counts(*tries, box, density * area, min(step, trials - done), rng, **options)
        for done in range(0, trials, step)
    )
    return counts / trials


def plain_route(path, side, density, trials, rng, powers=None, **options):
    """The same for a route without failed tries, in a square window about it."""
    path, hops = np.asarray(path, dtype=float), len(path) - 1
    x, y = (path.min(axis=0) + path.max(axis=0)) / 2
    box = x - side / 2, x + side / 2, y - side / 2, y + side / 2
    tries = path[:-1], path[1:], np.ones(hops) if powers is None else powers, np.ones(hops, bool)
    return plain_experiment(*tries, box, density, trials, rng, **options)


def _gains(fading, count, rng):
    if not isinstance(fading, str):
        return fading.rvs(size=count, random_state=rng)
    name, _, value = fading.partition(":")
    if name == "nakagami":
        return rng.gamma(float(value), size=count) / float(value)
    if name == "rician":
        k, (real, imaginary) = float(value), rng.normal(size=(2, count)) * 0.5**0.5
        return ((k**0.5 + real) ** 2 + imaginary**2) / (k + 1)
    return rng.exponential(size=count)


def _counts(
    senders,
    receivers,
    powers,
    through,
    box,
    mean_count,
    trials,
    rng,
    *,
    alpha=4.0,
    eavesdroppers="colluding",
    redraw="packet",
    relaying="df",
    power_control=False,
    secrecy_rate=0.0,
    noise=0.0,
    connect_snr=0.0,
    leak_snr=np.inf,
    eavesdropper_at=(),
    antennas=1,
    fading="rayleigh",
    jammer=(),
    cancel_jamming=False,
):
    def received(source, power, x, y):
        loss = ((x - source[0]) ** 2 + (y - source[1]) ** 2) ** (alpha / 2)
        return power * _gains(fading, len(x), rng) / loss

    def snr(source, power, x, y, jammers):
        jamming = sum(received(one, one[2], x, y) for one in jammers)
        return received(source, power, x, y) / ((noise or 1.0) + jamming)

    def poisson():
        owners = np.repeat(np.arange(trials), rng.poisson(mean_count, trials))
        return owners, rng.uniform(*box[:2], len(owners)), rng.uniform(*box[2:], len(owners))

    if power_control:
        powers = np.linalg.norm(receivers - senders, axis=1) ** (alpha / 2)
    codewords = np.cumsum(through) - through if relaying == "raf" else np.zeros(len(through), int)
    fixed = [(np.arange(trials), *np.full((trials, 2), at, float).T) for at in eavesdropper_at]
    staying = [*fixed, poisson()] if redraw == "packet" else fixed
    theta = 2 ** (through.sum() * secrecy_rate)
    secure, disconnected, leaked = np.ones(trials, bool), False, False
    for codeword in set(codewords):
        tries = np.flatnonzero(codewords == codeword)
        weakest, overheard = np.full(trials, np.inf), np.zeros(trials)
        for one in tries[through[tries]]:
            x, y = np.full((trials, 2), receivers[one], float).T
            own = snr(senders[one], powers[one], x, y, () if cancel_jamming else jammer)
            weakest = np.minimum(weakest, own)
        listening = [(field, tries) for field in staying]
        listening += [(poisson(), [one]) for one in tries if redraw == "slot"]
        for (owners, x, y), heard in listening:
            totals = sum(
                snr(senders[one], powers[one], x, y, jammer)
                for one in heard
                for _ in range(antennas)
            )
            (np.add if eavesdroppers == "colluding" else np.maximum).at(overheard, owners, totals)
        secure &= 1 + weakest > theta * (1 + overheard) if noise else weakest > theta * overheard
        disconnected |= weakest < connect_snr
        leaked |= overheard > leak_snr
    return np.array([secure.sum(), disconnected.sum(), leaked.sum()])
