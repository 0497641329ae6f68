"""The user's own placement of eavesdroppers, named as `module:function`."""

from netsim import InputError
from netsim.errors import quoted, suggestion
from netsim.radio.placement import LazyField, Placement
from protocols.importing import import_users_module

__all__: list[str] = []


def find_field(name: str) -> Placement:
    """The function that a name stands for. The module may also be a path to a `.py` file."""
    module_name, _, function_name = name.rpartition(":")
    module = import_users_module(module_name, "field", "give it as module:function")
    offered: dict[str, Placement] = {
        key: value for key, value in vars(module).items() if callable(value)
    }
    if function_name not in offered:
        raise InputError(
            f"{quoted(module_name)} has no function {quoted(function_name)}"
            + suggestion(function_name, offered)
        )
    return offered[function_name]


class NamedField(LazyField):
    def find(self) -> Placement:
        return find_field(self.name)
