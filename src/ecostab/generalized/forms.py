"""Elasticities of processes that are written as text, such as D(X) + F(X, Y) or X*K/T.

Elasticities add in a product, follow the chain rule through an unknown function, and are averaged
in a sum, with the shares of its terms as weights. Nothing else about a process is needed.
"""

import ast
from collections.abc import Mapping, Sequence
from typing import TypeAlias

import sympy

from ecostab.errors import InputError

Row: TypeAlias = sympy.ImmutableMatrix  # an elasticity to each variable
_GRAMMAR = "use processes such as F(X, Y), variables, positive numbers, + * / and powers"


def read_form(text: str, where: str) -> ast.expr:
    if not isinstance(text, str):
        raise InputError(f"{where} must be text like 'D(X) + F(X, Y)', not {text!r}")
    try:
        form = ast.parse(" ".join(text.replace("^", "**").split()), mode="eval").body
    except (SyntaxError, ValueError):
        raise InputError(f"{where} cannot be read, {text!r}: {_GRAMMAR}") from None
    for call in _calls(form):
        names = [part.id for part in (call.func, *call.args) if isinstance(part, ast.Name)]
        if call.keywords or len(set(names)) != 1 + len(call.args):
            raise InputError(
                f"{ast.unparse(call)} in {where} must be a name with distinct names in brackets"
            )
    return form


class Derivation:
    """Works out elasticities, and records each parameter that they need, with its meaning.

    `flows` are all gains and losses. `definitions` give a form to some of their processes, and
    to auxiliary variables.
    """

    def __init__(
        self,
        variables: Sequence[str],
        flows: Sequence[ast.expr],
        definitions: Mapping[str, ast.expr],
    ) -> None:
        self.meanings: dict[str, str] = {}
        self.processes = {ast.unparse(call): call for flow in flows for call in _calls(flow)}
        self._variables, self._definitions = list(variables), definitions
        self._zero = Row.zeros(1, len(variables))
        self.unused = set(definitions)

    def parameter(self, name: str, meaning: str) -> sympy.Symbol:
        if self.meanings.setdefault(name, meaning) != meaning:
            raise InputError(
                f"{name} would be both the {self.meanings[name]} and the {meaning}; "
                "rename a process or a variable"
            )
        return sympy.Symbol(name)

    def elasticities(self, form: ast.expr, prefix: str, inside: tuple[str, ...] = ()) -> Row:
        """`prefix` starts the names of shares, and `inside` lists the definitions being read."""

        def of(part: ast.expr) -> Row:
            return self.elasticities(part, prefix, inside)

        match form:
            case ast.Constant(value=int() | float() as value) if value > 0:
                return self._zero
            case ast.Name(id=name):
                return self._named(name, inside)
            case ast.Call():
                return self._called(form, inside)
            case ast.BinOp(left, ast.Mult(), right):
                return of(left) + of(right)
            case ast.BinOp(left, ast.Div(), right):
                return of(left) - of(right)
            case ast.BinOp(left, ast.Pow(), right):
                return self._exponent(right) * of(left)
            case ast.BinOp(op=ast.Add()):
                terms, whole = _terms(form), ast.unparse(form)
                shares = [
                    self.parameter(
                        f"{prefix}_{_label(term)}", f"share of {ast.unparse(term)} in {whole}"
                    )
                    for term in terms[:-1]
                ]
                weighted = zip([*shares, 1 - sum(shares)], terms, strict=True)
                return sum((share * of(term) for share, term in weighted), self._zero)
        raise InputError(
            f"{ast.unparse(form)} may not be positive, or has no elasticity: {_GRAMMAR}, "
            "and put what is subtracted among the losses"
        )

    def _named(self, name: str, inside: tuple[str, ...]) -> Row:
        if name in self._variables:
            return Row([[int(name == variable) for variable in self._variables]])
        if name in inside:
            raise InputError(f"{name} is defined by itself: {' needs '.join([*inside, name])}")
        if name in self._definitions:
            self.unused.discard(name)
            return self.elasticities(self._definitions[name], name.lower(), (*inside, name))
        calls = [text for text, call in self.processes.items() if _function(call) == name]
        if len(calls) > 1:
            raise InputError(f"{name} could be {' or '.join(calls)}; write the one that you mean")
        if not calls:
            raise InputError(
                f"{name} is not a variable ({', '.join(self._variables)}) or a process. Write a "
                f"process as {name}({self._variables[0]}); a constant factor can be left out"
            )
        return self._called(self.processes[calls[0]], inside)

    def _called(self, call: ast.Call, inside: tuple[str, ...]) -> Row:
        name, text = _function(call), ast.unparse(call)
        if name in self._variables:
            raise InputError(f"{name} is both a variable and a process, in {text}")
        if not inside and (unknown := {*map(ast.unparse, call.args)} - {*self._variables}):
            raise InputError(f"{text} depends on {min(unknown)}, which has no gain or loss")
        causes = {part: self._named(part, inside) for part in map(ast.unparse, call.args)}
        # Within its own definition, as in K = K(T, Z), a name is a new unknown function.
        if name not in self._definitions or inside[-1:] == (name,):
            slopes = (
                self.parameter(f"{name}_{cause}".lower(), f"elasticity of {text} to {cause}") * row
                for cause, row in causes.items()
            )
            return sum(slopes, self._zero)
        row = self._named(name, inside)
        for i, variable in enumerate(self._variables):
            if row[i] != 0 and all(cause[i] == 0 for cause in causes.values()):
                raise InputError(f"the form of {name} depends on {variable}, but {text} does not")
        return row

    def _exponent(self, form: ast.expr) -> sympy.Expr:
        match form:
            case ast.Constant(value=int() | float() as value) if value < float("inf"):
                return sympy.Rational(str(float(value)))
            case ast.UnaryOp(ast.USub(), operand):
                return -self._exponent(operand)
            case ast.BinOp(left, ast.Div(), ast.Constant() as right) if right.value:
                return self._exponent(left) / self._exponent(right)
            case ast.Name(id=name) if name not in (*self._variables, *self._definitions):
                return self.parameter(name, "exponent of a power")
        raise InputError(f"an exponent must be a number or a new name, not {ast.unparse(form)}")


def _calls(form: ast.expr) -> list[ast.Call]:
    calls = (node for node in ast.walk(form) if isinstance(node, ast.Call))
    return sorted(calls, key=lambda call: call.col_offset)


def _function(call: ast.Call) -> str:
    return ast.unparse(call.func)


def _terms(total: ast.BinOp) -> list[ast.expr]:
    """The terms of a sum. One in brackets stays whole: it starts later than the sum does."""
    match total.left:
        case ast.BinOp(op=ast.Add()) as left if left.col_offset == total.col_offset:
            return [*_terms(left), total.right]
    return [total.left, total.right]


def _label(term: ast.expr) -> str:
    """The names in a term, without the arguments of its processes."""
    match term:
        case ast.Name(id=name) | ast.Call(func=ast.Name(id=name)):
            return name.lower()
        case ast.BinOp(left, ast.Pow(), right):
            return _label(left) + "".join(filter(str.isalnum, ast.unparse(right)))
        case ast.BinOp(left, _, right):
            return _label(left) + _label(right)
    return "".join(filter(str.isalnum, ast.unparse(term)))
