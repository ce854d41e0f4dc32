"""Facts about a function or class. They leave out annotations and what other libraries add."""

import ast
import inspect
import re
import sys
import textwrap
from functools import cache, cached_property
from typing import get_args

from pydantic import BaseModel

from surface.promises import REQUIRED

PROTOCOLS = {"__call__", "__contains__", "__getitem__", "__iter__", "__len__"}


def is_ours(thing):
    return str(getattr(thing, "__module__", "")).startswith("ecostab.")


def spelt(value):
    """Only Python's own values have a repr that no release changes."""
    text = repr(value)
    try:
        ast.literal_eval(text)
    except (ValueError, SyntaxError):
        return text if isinstance(value, range | float) else "an object"
    return text.replace("; ", r";\x20")


def describe(subject, thing):
    """A function or class with its parameters, or else just the name."""
    if not (is_ours(thing) and (inspect.isclass(thing) or inspect.isroutine(thing))):
        return {subject: []}
    if inspect.isclass(thing) and issubclass(thing, Exception):
        return {subject: [f"is {base.__name__}" for base in thing.__mro__[1:-2]]}
    return {subject: ["callable"]} | _parameters(subject, thing)


def _parameters(subject, function, skip=0):
    facts = {}
    for place, given in enumerate(_signature(function)[skip:], 1):
        if given.kind in (given.VAR_POSITIONAL, given.VAR_KEYWORD):
            facts[f"{subject} ({'*' if given.kind == given.VAR_POSITIONAL else '**'})"] = []
        elif not given.name.startswith("_"):
            facts[f"{subject} ({given.name})"] = [
                *[f"position {place}"] * (given.kind != given.KEYWORD_ONLY),
                *["keyword"] * (given.kind != given.POSITIONAL_ONLY),
                REQUIRED if given.default is given.empty else f"default {spelt(given.default)}",
            ]
    return facts


def _signature(function):
    if not (inspect.isclass(function) and issubclass(function, BaseModel)):
        return list(inspect.signature(function).parameters.values())
    # Pydantic's own signature differs between its releases.
    own = list(inspect.signature(function.__init__).parameters.values())[1:]
    named = {given.name: given for given in own if given.kind != given.VAR_KEYWORD}
    for name, field in function.model_fields.items():
        default = field.get_default(call_default_factory=True)
        optional = {} if field.is_required() else {"default": default}
        named.setdefault(name, inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, **optional))
    return list(named.values())


def members(subject, kind, wanted=None):
    """The public methods and attributes of a class, or the `wanted` ones among them."""
    facts, fields = {}, getattr(kind, "_fields", ())
    for name, member in _members(kind).items():
        if wanted is not None and name not in wanted:
            continue
        dotted = f"{subject}.{name}"
        if isinstance(member, classmethod | staticmethod):
            facts |= {dotted: ["method", "of the class"]} | _parameters(dotted, getattr(kind, name))
        elif inspect.isfunction(member):
            facts |= {dotted: ["method"]} | _parameters(dotted, member, skip=1)
        else:
            place = [f"item {fields.index(name) + 1}"] if name in fields else []
            facts[dotted] = ["attribute", *place]
    return facts


@cache
def _members(kind):
    found = {}
    for base in filter(is_ours, reversed(kind.__mro__)):
        found |= dict.fromkeys([*inspect.get_annotations(base), *_assigned(base)]) | vars(base)
    return {
        name: member
        for name, member in found.items()
        if (not name.startswith("_") and not (issubclass(kind, BaseModel) and name in _PYDANTIC))
        or (name in PROTOCOLS and is_ours(member))
    }


_PYDANTIC = {*dir(BaseModel), "model_fields", "model_computed_fields"}


@cache
def _assigned(kind):
    """The attributes that its methods set."""
    sources = (
        textwrap.dedent(inspect.getsource(method))
        for method in vars(kind).values()
        if inspect.isfunction(method)
        and method.__code__.co_filename == sys.modules[kind.__module__].__file__
    )
    return [
        node.attr
        for source in sources
        for node in ast.walk(ast.parse(source))
        if isinstance(node, ast.Attribute)
        and isinstance(node.ctx, ast.Store)
        and ast.unparse(node.value) == "self"
    ]


def results(things, wanted=None):
    """Our classes that these return or hold, and that those return or hold in turn."""
    found, waiting = set(), list(things)
    while waiting:
        new = {kind for kind in _handed_out(waiting.pop(), wanted) if kind not in found}
        found |= new
        waiting += new
    return found


def _handed_out(thing, wanted):
    if inspect.isfunction(thing):
        yield from _classes(inspect.get_annotations(thing).get("return"), thing.__module__)
    elif not inspect.isclass(thing):
        yield from [type(thing)] * is_ours(type(thing))
    elif is_ours(thing):
        for name, member in _members(thing).items():
            if wanted is not None and name not in wanted:
                continue
            if isinstance(member, property | cached_property | classmethod | staticmethod):
                member = next(getattr(member, a) for a in _WRAPPED if hasattr(member, a))
            if inspect.isfunction(member):
                yield from _handed_out(member, wanted)
            for base in filter(is_ours, thing.__mro__):
                yield from _classes(inspect.get_annotations(base).get(name), base.__module__)


_WRAPPED = ("fget", "func", "__func__")


def _classes(annotation, module):
    annotation = getattr(annotation, "__forward_arg__", annotation)
    if isinstance(annotation, str):
        parts = [vars(sys.modules[module]).get(word) for word in re.findall(r"\w+", annotation)]
        yield from (part for part in parts if inspect.isclass(part) and is_ours(part))
    elif get_args(annotation):
        for part in get_args(annotation):
            yield from _classes(part, module)
    elif inspect.isclass(annotation) and is_ours(annotation):
        yield annotation
