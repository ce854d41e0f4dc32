"""Eigenvalues along a path through S and F, such as a path of enrichment."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from ecostab._checks import Booleans, Floats, finite_array
from ecostab._memory import require_memory
from ecostab.errors import InputError
from ecostab.generalized.flows import FlowModel
from ecostab.generalized.model import GeneralizedModel
from ecostab.generalized.parameters import JacobianFamily
from ecostab.stability.approach import ROUNDING, SPLITTING, may_hide_crossings
from ecostab.stability.boundary import bisect_crossings
from ecostab.stability.profile import as_model, margin_of
from ecostab.stability.spectrum import spectrum
from ecostab.stability.verdict import is_stable
from ecostab.webs.flows import FlowWeb
from ecostab.webs.foodweb import FoodWeb

_MOST_HALVINGS = 60  # between two given points


@dataclass(frozen=True, eq=False)
class StabilityPath:
    """The spectrum at each point of a path, made by `stability_path`.

    Attributes
    ----------
    production, feeding : the points.
    eigenvalues : a row for each point, by falling real part.
    stable : whether every real part is below −tolerance.
    bifurcations : where stability changes, in order, with the columns of
        `StabilityProfile.bifurcations` and `stabilising`, true if the path then turns stable.
    """

    production: Floats
    feeding: Floats
    eigenvalues: NDArray[np.complex128]
    stable: Booleans
    bifurcations: pd.DataFrame


class _Sample(NamedTuple):
    point: Floats
    leading: Floats


def stability_path(
    web: FoodWeb | GeneralizedModel | FlowWeb | FlowModel,
    production: ArrayLike,
    feeding: ArrayLike,
    *,
    tolerance: float | None = None,
) -> StabilityPath:
    """Follow every eigenvalue through the points (production[i], feeding[i]).

    The path is straight between them, and is searched more closely wherever the leading
    eigenvalue nears the axis, so a bifurcation need not show in `stable`.

    Under enrichment with a type III response, S rises from 0 to 1 while F falls from 2 to 0
    (Awender 2023, section 2.7). `tolerance` is as for `stability_profile`.
    """
    model = as_model(web)
    model.web._labels.refuse_each("production", production)
    model.web._labels.refuse_each("feeding", feeding)
    s, margin = finite_array("production", production), margin_of(model, tolerance)
    if s.ndim != 1 or len(s) < 2:
        raise InputError("production must be a list of at least two values")
    require_memory(len(s), "points of a path", 400 + 32 * model.web.size)
    points, family = (
        np.column_stack([s, finite_array("feeding", feeding, s.shape)]),
        model._family(),
    )
    eigenvalues = np.array([spectrum(family.at(0, *point)) for point in points])
    stable = is_stable(eigenvalues[:, 0].real, margin)
    path, leading = _refined(family, points, eigenvalues)
    holds = is_stable(leading, margin)
    before = np.flatnonzero(holds[:-1] != holds[1:])
    gained = holds[before + 1]
    crossings = bisect_crossings(family, path[before + gained], path[before + ~gained], margin)
    return StabilityPath(s, points[:, 1], eigenvalues, stable, crossings.assign(stabilising=gained))


def _refined(
    family: JacobianFamily, points: Floats, eigenvalues: NDArray[np.complex128]
) -> tuple[Floats, Floats]:
    """The points and their leading real parts, with more where stability could change unseen."""

    def leading(point: Floats) -> Floats:
        return spectrum(family.at(0, *point))[:1].real

    def coarse(first: _Sample, second: _Sample, pace: float) -> bool:
        if np.abs([first.leading, second.leading]).max() < SPLITTING * pace:  # a singular web
            return False
        stride = second.point - first.point
        return may_hide_crossings(
            first.leading,
            second.leading,
            lambda share: leading(first.point + share * stride),
            lambda share: leading(second.point - share * stride),
            ROUNDING * pace,
        )

    given = list(map(_Sample, points, eigenvalues[:, :1].real))
    passed = given[:1]
    for target, pace in zip(given[1:], np.abs(eigenvalues[1:]).max(axis=1), strict=True):
        ahead, halvings = [target], 0
        while ahead:
            if halvings < _MOST_HALVINGS and coarse(passed[-1], ahead[-1], pace):
                middle = (passed[-1].point + ahead[-1].point) / 2
                ahead.append(_Sample(middle, leading(middle)))
                halvings += 1
            else:
                passed.append(ahead.pop())
    path, reals = zip(*passed, strict=True)
    return np.array(path), np.concatenate(reals)
