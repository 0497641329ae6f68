"""Let the network settle, fail a relay on its route, and watch the route heal."""

from scenarios import Scenario, Simulation

simulation = Simulation(Scenario(topology="random:16", loss=0.2, seed=1))
simulation.converge()
route = simulation.route()
assert route is not None
print(f"slot {simulation.slot}: {route}")

simulation.inject(f"fail {route[2]}")
for slot in simulation.slots():
    if simulation.route() != route:
        route = simulation.route()
        print(f"slot {slot}: {route}")

(recovery,) = simulation.finish().events
print(f"settled after {recovery.slots} slots and {recovery.messages} messages")
