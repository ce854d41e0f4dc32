"""Webs and independent references that several test files use."""

from pathlib import Path

import numpy as np
from hypothesis import strategies as st

from ecostab import FoodWeb

ROOT = Path(__file__).resolve().parent.parent
generators = st.integers(0, 2**32 - 1).map(np.random.default_rng)


def web_of(diets, masses=None):
    """A web from {"predator": "prey1 prey2"}, with a key for every species."""
    names = list(diets)
    eats = [[prey in diets[predator].split() for prey in names] for predator in names]
    masses = 10.0 ** np.arange(len(names)) if masses is None else masses
    return FoodWeb(eats, masses, names=names)


def chain(size):
    return FoodWeb(np.eye(size, k=-1), np.ones(size))


def twins():
    return web_of({"algae": "", "krill": "algae", "mysid": "algae", "cod": "krill mysid"})


def derivative(function, point):
    """The Jacobian by complex steps, which is exact to rounding."""
    steps = 1e-30j * np.eye(len(point))
    return np.array([function(point + step).imag / 1e-30 for step in steps]).T
