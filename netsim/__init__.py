"""The simulated world: nodes, the medium and the channel. It knows no routing protocol."""

from netsim.errors import InputError, InputWarning, ProtocolError
from netsim.neighbourhood import Neighbour, News
from netsim.protocol import Entry, NodeView, Packet, Protocol, Settings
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
    "Topology",
]
