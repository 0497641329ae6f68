"""Skips slots in which settled nodes only repeat their adverts, and counts those exactly."""

from collections.abc import Sequence
from math import ceil

from netsim.engine.context import Context
from netsim.engine.node.process import Node
from netsim.world.clock import Phase

__all__: list[str] = []


def skip_idle_slots(nodes: Sequence[Node], context: Context, settled: int, last: int) -> None:
    """Skip whole refresh periods up to the slot `last`, in a network unchanged since `settled`."""
    setup, clock, medium = context.setup, context.clock, context.medium
    varies = setup.conditions.loss or setup.conditions.delay[1] or medium.access.is_random
    if varies or setup.flows or context.tracer.on:
        return
    turn = int(medium.access.turn_length)
    period = ceil(setup.timers.refresh / turn) * turn
    # After one period, each node holds the very message that each neighbour sent last.
    if clock.slot < settled + period or last < clock.slot + period:
        return
    stacks = [node.stack for node in nodes if node.stack]
    timers = [slot - 1 for stack in stacks if (slot := stack.requests.timers.next_slot())]
    periods = (min([last, *timers]) - clock.slot) // period
    if periods < 1:
        return

    degrees, slots = context.world.live_links().degrees.tolist(), periods * period
    clock.skip(slots)
    context.now.slot = clock.slot
    for stack in stacks:
        advertiser = stack.advertiser
        if advertiser.last and advertiser.due:
            medium.messages += periods
            medium.bytes += periods * advertiser.last.size
            medium.deliveries += periods * degrees[stack.address]
            advertiser.last.slot += slots
            advertiser.due += slots
        if stack.expiry:
            stack.expiry += slots
            nodes[stack.address].wake(stack.expiry, Phase.UPDATE)
        stack.plan()
