"""Records a run for the convergence curve and the replay of `--out`. It changes nothing."""

import warnings
from pathlib import Path

from netsim import InputWarning
from netsim.trace.tracer import Record
from scenarios.measures.convergence import History, curve_of
from scenarios.outputs import RUN_FILES
from scenarios.plots import convergence
from scenarios.plots.saving import write_picture
from scenarios.replay.page import page_of
from scenarios.replay.recording import Recording
from scenarios.simulation import Simulation
from scenarios.support.files import write_text
from scenarios.support.progress import Progress
from scenarios.traces.header import header_of
from scenarios.traces.rules import rules_of

__all__: list[str] = []


class RunRecorder:
    """The curve takes one look a slot, so it needs no records and outlasts the recording."""

    def __init__(self, simulation: Simulation) -> None:
        self._simulation = simulation
        self._history = History()
        self._recording = Recording(header_of(simulation), rules_of(simulation.scenario))
        self._last_slot = 0
        simulation.subscribe(self._record)

    def converge(self, progress: Progress) -> None:
        self._look()
        for slot in self._simulation.slots():
            self._look()
            progress("routing slots", slot, None)
        happened = [e for e in self._simulation.scenario.events if e.slot <= self._last_slot]
        self._history.events = sorted(happened, key=lambda event: event.slot)

    def write(self, folder: Path, progress: Progress) -> None:
        simulation = self._simulation
        scenario, topology = simulation.scenario, simulation.topology
        picture, page = (folder / name for name in RUN_FILES)
        curve = curve_of(self._history, scenario, topology, simulation.network.pair, progress)
        name = scenario.protocol_name
        write_picture(picture, convergence.draw_convergence, curve, self._last_slot, name)
        if self._recording.too_large:
            page.unlink(missing_ok=True)  # It would pass for this run's.
        else:
            write_text(page, page_of(self._recording, curve, scenario, topology))

    def _look(self) -> None:
        network = self._simulation.network
        self._last_slot = network.slot
        route = network.route(*network.pair)
        self._history.routes.note(network.slot, tuple(route) if route else None)
        self._history.messages.note(network.slot, network.medium.messages)

    def _record(self, record: Record) -> None:
        self._recording.add(record)
        if self._recording.too_large:
            self._simulation.unsubscribe(self._record)
            message = (
                f"the run is too large to replay: {self._recording.too_large}; "
                "replay.html is left out, and the other files are written"
            )
            warnings.warn(message, InputWarning, stacklevel=1)
