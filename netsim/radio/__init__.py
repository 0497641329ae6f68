"""The radio model: its settings, its parts, and a packet's transmissions as it sees them."""

from netsim.radio.hops import Hops as Hops
from netsim.radio.hops import Journey as Journey
from netsim.radio.model import Radio
from netsim.radio.model import Redraw as Redraw
from netsim.radio.model import RelayingName as RelayingName

__all__ = ["Radio"]
