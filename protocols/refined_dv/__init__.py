"""secure-dv, followed by a local search on the exact SCP at the source."""

from protocols.refined_dv.protocol import RefinedDV

__all__ = ["RefinedDV"]
