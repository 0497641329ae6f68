"""Route across 32 random nodes, and set the simulated SCP beside the exact one."""

from scenarios import Scenario, run

result = run(Scenario(topology="random:32", density=[1e-5, 1e-4], seed=3))

print("route:", result.route)
print(f"found in {result.slots} slots with {result.messages} messages")
for scp in result.scp:
    print(f"density {scp.density:g}: exact {scp.exact:.4f}, simulated {scp.simulated:.4f}")
