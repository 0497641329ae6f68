"""How routes are chosen: distributed protocols, the centralised algorithm, and the optimum."""

from protocols.centralised import centralised_route
from protocols.classic_dv import ClassicDV, MinHop
from protocols.link_state import LinkState
from protocols.optimum import Optimum, optimum_route
from protocols.refined_dv import RefinedDV
from protocols.secure_dv import SecureDV

__all__ = [
    "ClassicDV",
    "LinkState",
    "MinHop",
    "Optimum",
    "RefinedDV",
    "SecureDV",
    "centralised_route",
    "optimum_route",
]
