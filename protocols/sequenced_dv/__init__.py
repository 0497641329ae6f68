"""The paper's routes, with no counting to the hop limit. Start at `feasibility.py`."""

from protocols.sequenced_dv.protocol import SequencedDV

__all__ = ["SequencedDV"]
