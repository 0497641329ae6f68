"""The paper's revised Bellman-Ford, as a distance-vector protocol. Start at `recurrence.py`."""

from protocols.secure_dv.protocol import SecureDV

__all__ = ["SecureDV"]
