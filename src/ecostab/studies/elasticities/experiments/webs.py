"""Food webs in which every species draws its own elasticities."""

from typing import NamedTuple

import pandas as pd

from ecostab._memory import require_memory
from ecostab.analysis.correlations import MORTALITY_RANGE, stability_correlations
from ecostab.ensembles.run import compute_ensemble
from ecostab.ensembles.webs import WebEnsemble

_BYTES_PER_TABLE, _BYTES_PER_SPECIES = 8000, 400  # of each web's correlations


class SampledWebs(NamedTuple):
    """`webs` is the ensemble's table, with the stable share `independent` when each species draws
    its own S and F. `species` has the correlations when M is drawn too, with `draw` and `role`."""

    webs: pd.DataFrame
    species: pd.DataFrame


def sample_webs(specification: WebEnsemble, samples: int) -> SampledWebs:
    each = sum(_BYTES_PER_TABLE + _BYTES_PER_SPECIES * size for size in specification.sizes)
    require_memory(specification.webs, "webs", each)
    webs = compute_ensemble(specification, progress=False).table
    shares, tables = [], []
    for position, (_, row) in enumerate(webs.iterrows()):
        web = specification.web(row)
        fixed, drawn = (
            stability_correlations(
                web,
                samples=samples,
                seed=specification.seed * len(webs) + position,
                production=specification.production,
                feeding=specification.feeding,
                mortality=mortality,
                progress=False,
            )
            for mortality in (specification.mortality, MORTALITY_RANGE)
        )
        shares.append(fixed.proportion)
        roles = drawn.table["species"].map(dict(zip(web.names, web.roles, strict=True)))
        tables.append(drawn.table.assign(draw=row["draw"], role=roles))
    return SampledWebs(webs.assign(independent=shares), pd.concat(tables, ignore_index=True))
