"""How routes are chosen: distributed protocols, the centralised algorithm, and the optimum."""

from protocols.centralised import centralised_route
from protocols.classic_dv import ClassicDV, MinHop
from protocols.link_state import LinkState
from protocols.metrics import Metric, metric_for
from protocols.secure_dv import SecureDV

__all__ = [
    "ClassicDV",
    "LinkState",
    "Metric",
    "MinHop",
    "SecureDV",
    "centralised_route",
    "metric_for",
]
