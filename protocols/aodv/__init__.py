"""aodv: Ad hoc On-Demand Distance Vector routing, after RFC 3561."""

from protocols.aodv.protocol import AODV

__all__ = ["AODV"]
