"""The Poisson field of any channel: drawn from the route outward, until the verdict is sure."""

import numpy as np

from netsim.channel.fields.lone_stages import LoneStages
from netsim.channel.fields.pooled_stages import PooledStages
from netsim.channel.fields.stages import Stages
from netsim.channel.overhearing import Overhearing
from netsim.radio import Hops, Radio
from netsim.space.arrays import Bools
from netsim.space.geometry import Box

__all__: list[str] = []


class StagedField:
    """`window` is in the units of `hops`, with sides for each journey."""

    def __init__(self, hops: Hops, radio: Radio, window: Box | None) -> None:
        self._hops, self._radio, self._window = hops, radio, window
        self._latest: dict[tuple[int, float], PooledStages | LoneStages] = {}

    def overhear(self, burst: Overhearing, density: float, only: Bools | None = None) -> None:
        exposed = np.asarray(np.isfinite(burst.headroom).any(axis=0))
        if only is not None:
            exposed &= only
        for journey in range(len(self._hops.unit_length) if density else 0):
            packets = burst.of_journey(journey)
            if len(packets := packets[exposed[packets]]):
                self._stages(journey, density).overhear(burst, packets)

    def _stages(self, journey: int, density: float) -> PooledStages | LoneStages:
        if (journey, density) not in self._latest:
            hops, radio = self._hops[journey], self._radio
            window = self._window and Box(*np.array(self._window)[:, journey])
            stages = Stages(hops, radio, window, float(hops.scaled_density(density)))
            listeners = PooledStages(stages) if radio.colluding else LoneStages(stages)
            self._latest = {(journey, density): listeners}
        return self._latest[journey, density]
