"""Every setting, written once, in a file for each group.

`netsim --help` reads these files, so they import nothing slow.
"""

from scenarios.settings.channel import ChannelSettings, WiderChannelSettings
from scenarios.settings.faults import FaultSettings
from scenarios.settings.network import NetworkSettings
from scenarios.settings.output import OutputSettings
from scenarios.settings.reading import ReadingSettings
from scenarios.settings.routing import RoutingSettings
from scenarios.settings.setting import Group, Setting
from scenarios.settings.traffic import TrafficSettings

__all__: list[str] = []


class AllSettings(
    NetworkSettings,
    ReadingSettings,
    ChannelSettings,
    WiderChannelSettings,
    RoutingSettings,
    FaultSettings,
    TrafficSettings,
    OutputSettings,
):
    """The groups, in the order in which the help and the docs show them."""


def settings_in(group: type[Group]) -> dict[str, Setting]:
    return {name: value for name, value in vars(group).items() if isinstance(value, Setting)}


SETTINGS = {
    name: each for group in AllSettings.__bases__ for name, each in settings_in(group).items()
}
READING_KEYS = tuple(settings_in(ReadingSettings))
"""The settings that only say how to read a topology file."""
