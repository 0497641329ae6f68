"""The best route by exact SCP, for someone who has the whole map."""

from protocols.optimum.search import Optimum, optimum_route

__all__ = ["Optimum", "optimum_route"]
