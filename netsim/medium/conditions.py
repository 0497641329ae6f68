"""How imperfect the medium is."""

from dataclasses import dataclass
from typing import Literal

from netsim.medium.access import Access, Aloha, Tdma

__all__: list[str] = []

Mac = Literal["parallel", "tdma", "aloha"]


@dataclass(frozen=True)
class Conditions:
    """What the medium does to frames: adverts, messages and the packets of flows."""

    loss: float = 0.0
    delay: tuple[int, int] = (0, 0)
    mac: Mac = "parallel"
    access_chance: float = 0.1
    retries: int = 7
    queue: int = 50

    def access(self, node_count: int, seed: int = 0) -> Access:
        if self.mac == "aloha":
            return Aloha(self.access_chance, seed)
        return Tdma(node_count) if self.mac == "tdma" else Access()
