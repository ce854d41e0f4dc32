"""Webs whose Jacobian has a zero eigenvalue at every S and F."""

import numpy as np

from ecostab._checks import Booleans
from ecostab.generalized.parameters import JacobianFamily

# det J is a polynomial in S and F. Unless it is zero everywhere, it is not zero at both of these.
GENERIC_POINTS = ((-0.4142135623730951, 1.2599210498948732), (0.2718281828459045, 0.7853981633974))
NUDGE = 1e-12


def always_singular(family: JacobianFamily) -> Booleans:
    """Whether each web is singular, to within about twelve digits of its entries.

    A determinant that is truly zero is rounding noise, so a tiny nudge to the entries changes
    it many times over. Singular values would not do: a long, regular chain has tiny ones.
    """
    webs, size = family.per_production.shape
    pattern = np.random.default_rng(0).uniform(-NUDGE, NUDGE, (size, size))
    suspects = np.arange(webs)
    for production, feeding in GENERIC_POINTS:
        jacobians = family.at(suspects, production, feeding)
        # The diagonal is a difference of terms as large as any in its row.
        scale = np.abs(jacobians)
        scale += np.eye(size) * scale.max(axis=2, keepdims=True)
        sign, plain = np.linalg.slogdet(jacobians)
        nudged_sign, nudged = np.linalg.slogdet(jacobians + pattern * scale)
        with np.errstate(invalid="ignore"):
            regular = (sign == nudged_sign) & (np.abs(nudged - plain) < 0.1)
        suspects = suspects[~regular]
    return np.isin(np.arange(webs), suspects)
