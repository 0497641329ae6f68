"""From text to a tree of XML elements."""

import re
from io import StringIO
from xml.etree.ElementTree import Element, ParseError, iterparse
from xml.parsers.expat import ErrorString

from netsim.errors import InputError
from netsim.formats.limits import check_depth, check_row_count

__all__: list[str] = []

_START = re.compile(
    r"\s*+<(?:[?!]|(?:\w+:)?graphml\b|[\w:]++(?:\s++[\w:]++=|>\s*+<[\w:]++(?:\s|>[^<]*+</)))"
)


def is_xml(text: str) -> bool:
    return bool(_START.match(text))


def parse_xml(text: str) -> Element:
    """The tree. Tags lose their namespace, since files leave it out or have an older one."""
    if "<!ENTITY" in text:
        raise InputError("it declares XML entities, which are not allowed")
    content = text.lstrip()
    depth = nodes = 0
    try:
        element: Element
        for event, element in iterparse(StringIO(content), ("start", "end")):
            element.tag = element.tag.rpartition("}")[2]
            check_depth(depth := depth + (1 if event == "start" else -1))
            check_row_count(nodes := nodes + (event == "end" and element.tag == "node"))
    except ParseError as error:
        line = error.position[0] + text.count("\n", 0, len(text) - len(content))
        raise InputError(f"line {line}: it is not valid XML: {ErrorString(error.code)}") from None
    return element
