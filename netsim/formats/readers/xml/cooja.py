"""The motes of a simulation that Cooja saved."""

from xml.etree.ElementTree import Element

from netsim.errors import quoted
from netsim.formats.listing import LENGTHS, Listing
from netsim.formats.reading import Reading

__all__: list[str] = []


def read_cooja(root: Element, reading: Reading) -> Listing:
    nodes = []
    for mote in root.iterfind("simulation//mote"):
        # Newer versions write <pos x y>, and older ones an element for each axis.
        values = {key: mote.findtext(f"interface_config/{key}") for key in ("id", "x", "y", "z")}
        position = mote.find("interface_config/pos")
        nodes.append(values if position is None else values | position.attrib)
    medium = "simulation/radiomedium"
    if not reading.ignore_links:
        if root.find(f"{medium}/edge") is not None:
            reading.warn("the links of its radio medium are not read, so any two may be linked")
        elif reach := root.findtext(f"{medium}/transmitting_range"):
            reading.warn(
                f"its radio range, {quoted(reach.strip())}, is not read; give it as --range"
            )
    reading.facts["Format"] = "Cooja simulation"
    listing = Listing.of_objects(nodes, [f"mote {number + 1}" for number in range(len(nodes))])
    listing.system = LENGTHS
    return listing
