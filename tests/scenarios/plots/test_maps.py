"""Maps and the convergence picture, measured as they are drawn."""

from itertools import combinations

import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.text import Text

from netsim import Topology
from netsim.world.state import World
from scenarios import Scenario, Simulation
from scenarios.measures.convergence import ConvergenceCurve
from scenarios.plots.convergence import draw_convergence
from scenarios.plots.maps import draw_map, plot_map
from scenarios.results import NoRoute


def labels_of(figure):
    """Each label that is drawn: its box in pixels, and whether it has a leader line."""
    FigureCanvasAgg(figure).draw()
    return {
        text.get_text(): (Text.get_window_extent(text), text.arrow_patch.get_visible())
        for text in figure.axes[0].texts
        if text.get_visible()
    }


@pytest.mark.parametrize(("count", "seed"), [(32, 0), (60, 1), (60, 2), (200, 3)])
def test_labels_stay_apart_and_nearest_to_their_own_nodes(count, seed):
    scenario = Scenario(topology=f"random:{count}", seed=seed, range=18, event="1 fail 13")
    simulation = Simulation(scenario)
    simulation.converge()
    world, route = simulation.network.world, simulation.route()
    figure = draw_map(world, {"secure-dv": route}, simulation.network.pair)
    labels = labels_of(figure)
    assert {*route, "13"} <= set(labels)
    assert count > 60 or len(labels) > 0.85 * count
    for (first, _), (second, _) in combinations(labels.values(), 2):
        assert not first.expanded(1.2, 1).overlaps(second)
    spots = figure.axes[0].transData.transform(world.positions)
    for name, (box, has_leader) in labels.items():
        nearest = np.hypot(*(spots - np.clip(spots, box.min, box.max)).T).argmin()
        assert has_leader or str(nearest) == name


def test_a_failed_node_in_a_crowd_gets_a_leader_line_in_axes_of_any_size():
    ring = [(0.8 * np.cos(turn), 0.8 * np.sin(turn)) for turn in np.arange(8) * np.pi / 4]
    world = World(Topology([(0, 0), *ring, (-40, -40), (40, 40), (40, 40)]), 1)
    world.alive[0] = False
    figure = Figure(figsize=(3, 3))
    plot_map(figure.add_subplot(), world, {}, (9, 10))
    labels = labels_of(figure)
    assert (labels["0"][1], labels["9"][1], labels["10, 11"][1]) == (True, False, False)


def test_a_missing_route_is_drawn_as_far_as_it_goes_with_its_reason():
    world = World(Topology([(0, 0), (10, 0), (20, 5), (30, 0)], names="SABD"), 12)
    missing = NoRoute("broken_link", ["S", "A"], unreached="B")
    figure = draw_map(world, {"one": missing, "two": missing, "three": None}, (0, 3))
    lines = {line.get_label(): line.get_xydata().tolist() for line in figure.axes[0].lines}
    assert lines["one, two (no route: broken link; packets die at A)"] == [[0, 0], [10, 0]]
    assert lines["three (no route)"] == []
    assert [[10, 0], [20, 5]] in lines.values()


def test_the_convergence_picture_gives_its_height_to_the_climb_and_shades_outages():
    scp = [(0, 0.0), (2, 0.93), (3, 0.935), (10, 0.0), (15, 0.934)]
    curve = ConvergenceCurve(1e-5, True, scp, [(0, 0.935)], [(0, 0)], [10], [(0, 2), (10, 15)])
    axes = draw_convergence(curve, 20, "secure-dv").axes[0]
    low, high = axes.get_ylim()
    assert 0.929 < low < 0.93 < 0.935 < high < 0.936
    (shading,) = (found for found in axes.collections if found.get_label() == "no route")
    assert [tuple(path.get_extents().intervalx) for path in shading.get_paths()] == curve.outages
