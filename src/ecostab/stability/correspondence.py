"""Where the steady states of a specific model lie among the parameters of a generalized one."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from ecostab._checks import Floats
from ecostab.generalized.examples import intraguild_predation
from ecostab.specific.model import SpecificModel
from ecostab.specific.textbook import rosenzweig_macarthur
from ecostab.stability.along import places
from ecostab.stability.continuation import Branch, continue_branch

_TRACE = 1e-9  # stands for zero, at which a population has no turnover rate


def named_parameters(model: SpecificModel, state: Floats) -> dict[str, float]:
    """The parameters at a fixed point, under the names that `ProcessModel` gives them if no
    terms are grouped."""
    found = model.generalized(np.maximum(state, _TRACE))
    named = {f"alpha_{variable}": rate for variable, rate in found.turnover.items()}
    for (variable, process), row in found.elasticities.iterrows():
        share = found.shares[variable, process]
        named[f"{'gamma' if share > 0 else 'beta'}_{variable}_{process}"] = abs(share)
        # Two processes may have one name, as M(Y) and M(Z) do, and then no variable in common.
        for cause, slope in row.items():
            named[f"{process}_{cause}"] = named.get(f"{process}_{cause}") or slope
    return {name.lower(): float(value) for name, value in named.items()}


def omnivory_parameters(model: SpecificModel, state: Floats) -> dict[str, float]:
    """The parameters of `intraguild_predation`, for a model with the same processes."""
    named = named_parameters(model, state)
    named |= {
        "delta": named["beta_x_d"],
        "beta_x": named["beta_x_f"] / (1 - named["beta_x_d"]),
        "beta_y": named["beta_y_h"],
    }
    return {name: named[name] for name in intraguild_predation().parameters}


def mapped_branch(model: SpecificModel, branch: Branch) -> pd.DataFrame:
    """A row per point: `value`, `stable`, the `kind` of any bifurcation, the variables, and the
    generalized parameters."""
    rows = [
        dict(zip(model.variables, place.state, strict=True))
        | named_parameters(place.model, place.state)
        for place in places(model, branch)
    ]
    kinds = branch.bifurcations["kind"]
    return pd.DataFrame(rows).assign(value=branch.values, stable=branch.stable, kind=kinds)


def enrichment_branch(mortality: float, step: float = 0.03) -> tuple[SpecificModel, Branch]:
    """Coexistence in the Rosenzweig–MacArthur model, from invasion to twice the Hopf point."""
    prey = mortality / (1 - mortality)  # on which the predator breaks even
    model = rosenzweig_macarthur(k=2 * prey, m=mortality)
    start = [prey, (1 + prey) / 4]
    return model, continue_branch(model, start, "k", (0, 2 + 4 * prey), step=step)


def enrichment_thresholds(mortalities: Iterable[float]) -> pd.DataFrame:
    """The capacity at the `transcritical` and the `hopf` bifurcation, for each mortality."""
    found = {m: enrichment_branch(m, 0.1)[1].bifurcations.set_index("kind") for m in mortalities}
    return pd.DataFrame({m: table["value"] for m, table in found.items()}).T
