"""A Poisson field of eavesdroppers for each packet of a burst, and what each one hears."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from netsim.channel.far_field import NearField, colluding_field, noncolluding_field
from netsim.radio import Hops, Radio
from netsim.space.arrays import Floats, Ints
from netsim.space.geometry import Box, path_losses

__all__: list[str] = []


class PoissonField:
    """Independent Poisson fields, one for each packet, revealed one eavesdropper at a time.

    Points of a Poisson process are spaced by exponential gaps, so a field has another
    eavesdropper as long as its gaps add up to less than its mean count. A packet that is lost
    needs no more of them, which bounds the work at any density.
    """

    def __init__(self, box: Box, density: float, packets: Ints, rng: np.random.Generator) -> None:
        self._box, self._packets, self._rng = box, packets, rng
        with np.errstate(over="ignore"):
            means = np.asarray(density * box.area)
        self._unspent = means[packets] if means.ndim else np.full(len(packets), means)

    def __iter__(self) -> Iterator[tuple[Ints, Floats, Floats]]:
        """The packets that have one more eavesdropper, and its x and y for each."""
        while True:
            self._unspent -= self._rng.standard_exponential(len(self._packets))
            more = np.flatnonzero(self._unspent > 0)
            if not len(more):
                return
            self._unspent = self._unspent[more]
            packets = self._packets = self._packets[more]
            left, right, bottom, top = (
                side[packets] if isinstance(side, np.ndarray) else side for side in self._box
            )
            across, up = self._rng.random((2, len(packets)))
            yield packets, left + across * (right - left), bottom + up * (top - bottom)

    def close(self, which: np.ndarray) -> None:
        """Reveal no more for these of the packets last yielded."""
        self._unspent[which] = 0


class Eavesdropper(NamedTuple):
    """One eavesdropper of a lone packet, in the route's own units."""

    x: float
    y: float
    hops: slice
    snrs: Floats


class Drawn:
    """Keeps what was drawn for a burst of one packet, for the trace."""

    def __init__(self, hop_count: int) -> None:
        self.eavesdroppers: list[Eavesdropper] = []
        self.far_snrs = np.zeros(hop_count)


class Eavesdroppers:
    """Those who listen to one route."""

    def __init__(self, hops: Hops, radio: Radio, window: Box | None) -> None:
        self._hops, self._radio, self._window = hops, radio, window
        self._fields = [
            heard for heard in radio.fields(len(hops.costs)) if hops.strengths[heard].any()
        ]
        self._near_fields = [self._near_field(heard) for heard in self._fields if radio.colluding]

    def judge(
        self, snrs: Floats, density: float, rng: np.random.Generator, drawn: Drawn | None = None
    ) -> np.ndarray:
        """Which packets stay secure, given each hop's SNR (rows) for each packet (columns)."""
        hops, radio = self._hops, self._radio
        density = hops.scaled_density(density)
        # The SNR that eavesdroppers have yet to reach, for each codeword and packet.
        headroom = radio.rule.per_codeword(np.minimum, snrs).copy()
        secure = np.ones(snrs.shape[1], dtype=bool)
        for number, heard in enumerate(self._fields if density else []):
            room = headroom[radio.rule.codewords(heard)]
            transmitters, powers = hops.transmitters[heard], hops.powers[heard, None]
            if radio.colluding:
                box, far_gains = self._near_fields[number]
                with np.errstate(over="ignore", invalid="ignore"):
                    far_snrs = np.nan_to_num(density * (powers * far_gains[:, None]))
                    room -= radio.rule.per_codeword(np.add, far_snrs)
                secure &= (room > 0).all(axis=0)
                if drawn:
                    drawn.far_snrs[heard] = far_snrs[:, 0]
            else:
                exposures = (powers / room).max(axis=0)
                box = noncolluding_field(transmitters, exposures, radio.alpha, self._window)

            field = PoissonField(box, density, np.flatnonzero(secure), rng)
            for packets, x, y in field:
                overheard = rng.standard_exponential((len(powers), len(packets)))
                overheard *= powers
                overheard /= path_losses(transmitters, x, y, radio.alpha)
                left = room.take(packets, axis=1) - radio.rule.per_codeword(np.add, overheard)
                if radio.colluding:
                    room[:, packets] = left
                lost = np.flatnonzero((left <= 0).any(axis=0))
                secure[packets[lost]] = False
                field.close(lost)
                if drawn:
                    drawn.eavesdroppers.append(Eavesdropper(x[0], y[0], heard, overheard[:, 0]))
        return secure

    def _near_field(self, heard: slice) -> NearField:
        hops = self._hops
        return colluding_field(
            hops.transmitters[heard], hops.strengths[heard], self._radio.alpha, self._window
        )
