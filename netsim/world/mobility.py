"""Where a movement has the nodes in each slot."""

from dataclasses import dataclass

import numpy as np

from netsim.errors import InputError, ProtocolError
from netsim.space.arrays import Floats
from netsim.space.movement import Movement

__all__: list[str] = []


def slot_start(slot: int, start: float, slot_time: float) -> float:
    """The movement's time in a slot."""
    return start + (slot - 1) * slot_time


@dataclass(frozen=True)
class Mobility:
    movement: Movement
    node_count: int
    start: float
    slot_time: float

    def positions(self, slot: int) -> Floats:
        """Checked, since the movement may be the user's own function."""
        time = slot_start(slot, self.start, self.slot_time)
        try:
            positions = np.array(self.movement(time), dtype=float)
        except (InputError, MemoryError):
            raise
        except Exception as error:
            cause = f"{type(error).__name__}: {error}"
            raise ProtocolError(f"the movement failed at {time:g} s: {cause}") from error
        if positions.shape != (self.node_count, 2):
            raise InputError(
                f"the movement must give an (x, y) for each of {self.node_count} nodes, "
                f"but at {time:g} s it gave an array of shape {positions.shape}"
            )
        if not np.isfinite(positions).all():
            raise InputError(f"the movement gave a position that is not finite, at {time:g} s")
        return positions
