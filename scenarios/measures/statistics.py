"""Intervals, and figures as we publish them."""

from functools import cache
from math import sqrt
from statistics import NormalDist

from scipy.special import stdtrit

__all__: list[str] = []

Z_95 = NormalDist().inv_cdf(0.975)


def wilson(successes: int, trials: int) -> tuple[float, float, float]:
    """The share of successes, and the ends of its 95% Wilson interval.

    This is written out because importing `scipy.stats` takes longer than a typical run.
    """
    centre = (successes + Z_95**2 / 2) / (trials + Z_95**2)
    half = Z_95 * sqrt(successes * (trials - successes) / trials + Z_95**2 / 4) / (trials + Z_95**2)
    low = centre - half if successes else 0.0
    high = centre + half if successes < trials else 1.0
    return successes / trials, low, high


@cache
def student_95(degrees_of_freedom: int) -> float:
    """How many standard errors a mean's 95% interval reaches to each side."""
    return float(stdtrit(degrees_of_freedom, 0.975))


def published(value: float) -> float:
    """A computed figure without the last digits, which vary with the maths library's threads."""
    return float(f"{value:.12g}")
