"""P for the many webs that one analysis tries, at any resolution."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from ecostab._checks import Booleans, Floats
from ecostab._notices import progress_bar
from ecostab._parallel import in_parallel
from ecostab.generalized.model import GeneralizedModel
from ecostab.generalized.parameters import (
    JacobianFamily,
    Parameters,
    allometric_turnover,
    default_parameters,
)
from ecostab.stability._lanes import LANES
from ecostab.stability.profile import FEEDING_RANGE, GRID_POINTS, PRODUCTION_RANGE
from ecostab.stability.singular import exactly_singular, exactly_unregulated
from ecostab.stability.verdict import TOLERANCE, grid_verdicts, profile_verdicts, stack_verdicts
from ecostab.webs import structure
from ecostab.webs.foodweb import FoodWeb

Task = TypeVar("Task")
Result = TypeVar("Result")
FULL = GRID_POINTS**2
AXES = np.linspace(*PRODUCTION_RANGE, GRID_POINTS), np.linspace(*FEEDING_RANGE, GRID_POINTS)
# Table 4.2 would give a cannibal with no other predator its own kind as food, at no cost.
CANNIBAL_SHARE = 0.5


@dataclass(frozen=True)
class Runner:
    workers: int
    progress: bool

    def each(
        self, doing: str, function: Callable[[Task], Result], tasks: Sequence[Task]
    ) -> list[Result]:
        results = []
        with progress_bar(doing, len(tasks), " steps", self.progress) as bar:
            for result in in_parallel(function, tasks, self.workers):
                results.append(result)
                bar.update()
        return results


def mortality_shares(eaten: Booleans, cannibal: Booleans, share: float) -> Floats:
    """`share` of each eaten species' loss is not predation."""
    return np.where(eaten, share, np.where(cannibal, 1 - CANNIBAL_SHARE * (1 - share), 1))


def model_of(web: FoodWeb, share: float) -> GeneralizedModel:
    """The defaults of section 4.3.2, at this mortality share."""
    dying = mortality_shares(structure.has_predators(web.eats), web.eats.diagonal(), share)
    return GeneralizedModel(web, mortality_share=dying)


def parameters_of(web: FoodWeb, share: float) -> Parameters:
    return changed_parameters(web, share, web.weights, np.ones(web.size, dtype=bool))


def changed_parameters(web: FoodWeb, share: float, weights: Floats, alive: Booleans) -> Parameters:
    """Those of `model_of` for a web with other links and fewer species.

    They skip the checks of a new FoodWeb and model, which cost more than a small web's grid.
    """
    if not alive.all():
        weights = weights[np.ix_(alive, alive)]
    eats = weights > 0
    producing = (web.production_share * web.mixotrophs)[alive]  # a producer with prey stops
    parameters = default_parameters(
        eats, weights, allometric_turnover(np.asarray(web.masses)[alive])
    )._replace(
        production_share=np.where(structure.has_prey(eats), producing, 1),
        mortality_share=mortality_shares(structure.has_predators(eats), eats.diagonal(), share),
    )
    return Parameters(*(array[None] for array in parameters))


def family_of(web: FoodWeb, share: float) -> JacobianFamily:
    return parameters_of(web, share).family()


def is_singular(web: FoodWeb, share: float) -> bool:
    """Decided in exact arithmetic, so that P = 0 follows without a test of any point."""
    return exactly_singular(parameters_of(web, share))


def singular_species(web: FoodWeb, share: float) -> Booleans:
    return exactly_unregulated(parameters_of(web, share))


def points_at(cells: NDArray[np.intp]) -> tuple[Floats, Floats]:
    """S and F at positions in the flattened grid."""
    return AXES[0][cells // GRID_POINTS], AXES[1][cells % GRID_POINTS]


def lattice(points: int) -> tuple[Floats, Floats]:
    """S and F at some of the full grid's points. Each run of 30 has every S and every F once.

    An edge often runs along an axis, where 36 points in a square would tell only 6 places apart.
    """
    return points_at(_lattice_cells(points))


def _lattice_cells(points: int) -> NDArray[np.intp]:
    run, step = np.divmod(np.arange(points), GRID_POINTS)
    # No stride shares a factor with 30, so the 30 runs cover the grid.
    return 19 * step % GRID_POINTS * GRID_POINTS + (13 * step + 17 * run + 8) % GRID_POINTS


def stable_points(web: FoodWeb, share: float, runner: Runner) -> Booleans:
    """The verdicts on the grid."""
    if is_singular(web, share):
        return np.zeros((GRID_POINTS, GRID_POINTS), dtype=bool)
    return profile_verdicts(family_of(web, share), *AXES, TOLERANCE, runner.workers).stable[0]


def verdicts(parameters: Parameters, cells: NDArray[np.intp] | None) -> tuple[Booleans, bool]:
    """The verdicts at these points or else on the whole grid, and whether the web is singular."""
    if exactly_singular(parameters):
        return np.zeros(FULL if cells is None else len(cells), dtype=bool), True
    family = parameters.family()
    if cells is None:
        return grid_verdicts(family, *AXES, TOLERANCE).stable.ravel(), False
    stacks = (
        family.at(0, *points_at(batch))
        for batch in np.split(cells, range(LANES, len(cells), LANES))
    )
    return np.concatenate([stack_verdicts(stack, TOLERANCE).stable for stack in stacks]), False


def judge(web: FoodWeb, share: float, points: int = FULL) -> tuple[float, bool]:
    """P from this many of the grid's points, and whether the web is singular."""
    cells = None if points == FULL else _lattice_cells(points)
    stable, singular = verdicts(parameters_of(web, share), cells)
    return float(stable.mean()), singular
