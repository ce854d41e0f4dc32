"""Symbolic conditions for a zero eigenvalue, and for a pair on the imaginary axis."""

from typing import NamedTuple

import sympy

from ecostab.errors import InputError

MOST_VARIABLES = 6


class HopfCondition(NamedTuple):
    """A pair of eigenvalues ±iω exists where `test` is zero and `frequency_squared` positive.

    Where that is negative instead, the pair is real and nothing bifurcates.
    """

    test: sympy.Expr
    frequency_squared: sympy.Expr


def characteristic_coefficients(matrix: sympy.Matrix) -> list[sympy.Expr]:
    """1, c₁, ..., cₙ of det(λ I − matrix), with the matrix's entries left unexpanded."""
    if matrix.rows > MOST_VARIABLES:
        raise InputError(
            f"symbolic conditions are limited to {MOST_VARIABLES} variables, not {matrix.rows}; "
            "take the eigenvalues of jacobian_at instead"
        )
    stand_ins = {entry: sympy.Dummy() for entry in matrix if entry != 0}
    plain = matrix.applyfunc(lambda entry: stand_ins.get(entry, entry))
    entries = {symbol: entry for entry, symbol in stand_ins.items()}
    return [coefficient.xreplace(entries) for coefficient in plain.charpoly().all_coeffs()]


def hopf_condition(jacobian: sympy.Matrix) -> HopfCondition:
    """By Orlando's formula, the Hurwitz determinant of order n − 1 is, but for its sign, the
    product of all sums of two eigenvalues."""
    n = jacobian.rows
    if n < 2:
        raise InputError("a Hopf bifurcation needs at least two variables")
    coefficients = characteristic_coefficients(jacobian)
    c = sympy.symbols(f"c:{n + 1}", cls=sympy.Dummy)
    hurwitz = sympy.Matrix(n, n, lambda i, j: c[2 * j - i + 1] if 0 <= 2 * j - i + 1 <= n else 0)

    def minor(order: int) -> sympy.Expr:
        block = hurwitz[: max(order, 0), : max(order, 0)]
        return block.det("laplace").xreplace(dict(zip(c, coefficients, strict=True)))

    return HopfCondition(minor(n - 1), coefficients[n] * minor(n - 3) / minor(n - 2))
