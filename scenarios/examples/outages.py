"""Connection outage and secrecy outage against the noise. It writes outages.png."""

import numpy as np
from matplotlib.figure import Figure

from scenarios import Scenario, measure_path

__all__: list[str] = []

noises = np.geomspace(1e-7, 1e-4, 10)
scenario = Scenario(
    topology="paper-path", density=1e-4, noise=1, connect_snr="3dB", leak_snr="0dB", packets=10_000
)
results = [measure_path(scenario.replace(noise=noise)).scp[0] for noise in noises]

figure = Figure(figsize=(7, 4.6), layout="constrained")
axes = figure.add_subplot(xscale="log", xlabel="Noise power", ylabel="Chance of an outage")
for name in "connection", "secrecy":
    outages = [getattr(result, f"{name}_outage") for result in results]
    (line,) = axes.plot(noises, [outage.exact for outage in outages], label=f"{name} outage")
    axes.plot(noises, [outage.simulated for outage in outages], "o", color=line.get_color())
axes.legend(title="Lines exact, marks simulated")
figure.savefig("outages.png", dpi=150)
print("Wrote outages.png")
