"""Which species respond most to a disturbance, and which disturb most, from the modes of J."""

import numpy as np
import pandas as pd
import scipy.linalg

from ecostab._checks import Floats
from ecostab.stability.verdict import TOLERANCE, is_stable

_REPEATED = 1e-9  # eigenvalues this close, relative to their size, are one


def response_table(jacobian: Floats, turnover: Floats) -> pd.DataFrame:
    """Each species' sensitivity, influence and part in the leading mode.

    A lasting gain of a small share of j's turnover moves the steady state of i by that share
    times R[i, j], where R = −Σ v wᵀ α / λ over the modes. Sensitivity is the mean of |R| along a
    row and influence down a column, without the diagonal. Both need a stable point.
    """
    values, left, right = scipy.linalg.eig(jacobian, left=True)
    leading = values[values.real.argmax()]
    # Species with the same links and mass share eigenvalues, and any mixture of their modes is one.
    modes = np.abs(values - leading) <= _REPEATED * abs(leading)
    v, w = right[:, modes], left[:, modes].conj().T
    part = np.abs(np.einsum("ik,ki->i", v, np.linalg.pinv(w @ v) @ w))
    size = len(jacobian)
    response = np.full((size, size), np.nan)
    if is_stable(leading.real, TOLERANCE):
        # The sum over all modes is −J⁻¹ α. Solving for it stays accurate where modes coincide.
        response = np.abs(np.linalg.inv(jacobian / turnover[:, None]))
        np.fill_diagonal(response, 0)
    return pd.DataFrame(
        {
            "sensitivity": response.sum(axis=1) / (size - 1),
            "influence": response.sum(axis=0) / (size - 1),
            "leading_mode": part / (part.sum() or np.nan),
        }
    )
