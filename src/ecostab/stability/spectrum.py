"""The eigenvalues of one Jacobian, and the kind of steady state that they describe."""

import numpy as np
from numpy.typing import NDArray

from ecostab._checks import Floats
from ecostab.stability.verdict import TOLERANCE, is_stable, spectra_of


def spectrum(jacobian: Floats) -> NDArray[np.complex128]:
    """The eigenvalues by falling real part; NaN where the derivative does not exist."""
    if not np.isfinite(jacobian).all():
        return np.full(len(jacobian), np.nan, dtype=complex)
    return np.sort(spectra_of(jacobian))[::-1]


def classify(eigenvalues: NDArray[np.complex128], tolerance: float = TOLERANCE) -> str:
    """ "stable" or "unstable" with "node" or "focus"; or "saddle", "marginal" or "undefined".

    A focus has a complex leading eigenvalue, and a saddle has both growing and decaying modes.
    """
    real = eigenvalues.real
    if np.isnan(real).any():
        return "undefined"
    shape = "focus" if abs(eigenvalues[real.argmax()].imag) > tolerance else "node"
    if is_stable(real.max(), tolerance):
        return f"stable {shape}"
    if real.max() <= tolerance:
        return "marginal"
    return "saddle" if real.min() < -tolerance else f"unstable {shape}"
