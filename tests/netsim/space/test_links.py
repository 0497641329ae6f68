import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from netsim.space.links import Links, pairs_in_range


@given(st.lists(st.tuples(*[st.integers(0, 5)] * 2), min_size=2, max_size=12), st.integers(0, 6))
def test_the_matrix_of_a_small_network_gives_the_same_links(points, link_range):
    positions, link_range = np.array(points) * 0.1, link_range * 0.1
    quick = Links.in_range(positions, link_range, None)
    plain = Links.between(positions, pairs_in_range(positions, link_range, None))
    for part in ("owners", "neighbours", "distances"):
        assert getattr(quick, part).tolist() == getattr(plain, part).tolist()
