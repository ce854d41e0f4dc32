import mpmath
import numpy as np
import pytest
from hypothesis import given
from support import generators

from ecostab.stability._hurwitz import CORNERS, judge
from ecostab.stability._lanes import LANES
from ecostab.stability._polynomial import hessenberg_polynomial, reduce_to_hessenberg


def exact_polynomial(matrix):
    """Faddeev-LeVerrier at 60 digits."""
    with mpmath.workdps(60):
        a, n = mpmath.matrix(matrix.tolist()), len(matrix)
        product, coefficients = mpmath.zeros(n), [1]
        for k in range(1, n + 1):
            product = a * (product + coefficients[-1] * mpmath.eye(n))
            coefficients.append(-sum(product[i, i] for i in range(n)) / k)
        return [float(c) for c in coefficients]


@pytest.mark.parametrize("n", [1, 2, 3, 8])
def test_the_polynomial_is_that_of_mpmath_in_every_lane(n):
    rng = np.random.default_rng(n)
    density = np.linspace(0, 1, LANES)  # from the zero matrix, through empty columns, to full
    matrices = rng.normal(size=(n, n, LANES)) * (rng.random((n, n, LANES)) < density)
    reduced, work, minors = (
        matrices.flatten(),
        np.empty(3 * n * LANES),
        np.empty((n + 1, n + 1, LANES)),
    )
    reduce_to_hessenberg(reduced, n, work)
    hessenberg_polynomial(reduced, n, work, minors.ravel())
    for lane in range(LANES):
        expected = exact_polynomial(matrices[..., lane])
        assert minors[n, ::-1, lane] == pytest.approx(expected, rel=1e-11, abs=1e-11)


def verdicts(polynomials, relative_error):
    coefficients = np.array(polynomials, dtype=float).T.flatten()
    n = len(polynomials[0]) - 1
    tables = np.empty(CORNERS * (n + 2) * LANES)
    stable, unstable = judge(coefficients, relative_error * np.abs(coefficients), n, tables)
    assert stable & unstable == 0
    return [True if stable >> i & 1 else False if unstable >> i & 1 else None for i in range(LANES)]


@given(generators)
def test_routh_hurwitz_finds_the_side_of_known_roots(rng):
    pairs, singles = rng.integers(0, 6), rng.integers(1, 5)
    real = -rng.uniform(0.05, 2, (LANES, pairs + singles))
    real[:, 0] *= rng.choice([1, -0.1], LANES)
    upper = real[:, :pairs] + 1j * rng.uniform(0.1, 3, (LANES, pairs))
    polynomials = [np.poly(r).real for r in np.hstack([upper, upper.conj(), real[:, pairs:]])]
    assert verdicts(polynomials, 1e-14) == (real.max(axis=1) < 0).tolist()


def test_a_verdict_is_withheld_within_the_error():
    # x³ + x² + x + c is stable for 0 < c < 1.
    constants = [0.5, 0.999, 1, 1.001, 2, 0, -1, np.nan]
    polynomials = [[1, 1, 1, c] for c in constants]
    assert verdicts(polynomials, 1e-9) == [True, True, None, False, False, None, False, None]
    assert verdicts(polynomials, 1e-3) == [True, None, None, None, False, None, False, None]
