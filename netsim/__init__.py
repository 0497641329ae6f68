"""The simulated world: nodes, the medium and the channel. It knows no routing protocol."""

from typing import TYPE_CHECKING

from netsim.lazy import on_first_use

if TYPE_CHECKING:
    from netsim.errors import InputError, InputWarning, ProtocolError
    from netsim.neighbourhood import Neighbour, News
    from netsim.protocol import Entry, NodeView, Packet, Protocol, Settings, Timer, read_only
    from netsim.radio import Radio
    from netsim.topology import Topology

__all__ = [
    "Entry",
    "InputError",
    "InputWarning",
    "Neighbour",
    "News",
    "NodeView",
    "Packet",
    "Protocol",
    "ProtocolError",
    "Radio",
    "Settings",
    "Timer",
    "Topology",
    "read_only",
]

__getattr__ = on_first_use(
    __name__,
    {
        "errors": ("InputError", "InputWarning", "ProtocolError"),
        "neighbourhood": ("Neighbour", "News"),
        "protocol": ("Entry", "NodeView", "Packet", "Protocol", "Settings", "Timer", "read_only"),
        "radio": ("Radio",),
        "topology": ("Topology",),
    },
)
