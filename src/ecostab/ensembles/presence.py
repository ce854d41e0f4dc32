"""The effect of a species: webs that hold it against webs that lack it (section 4.5)."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from ecostab.ensembles.comparison import size_gain
from ecostab.ensembles.estimates import Estimate, by_size, relative_change, weighted_sum
from ecostab.ensembles.webs import MEMBER_PREFIX, WebEnsemble
from ecostab.errors import InputError
from ecostab.webs.linking import linkable
from ecostab.webs.species import Species, all_habitats


def find_species(names: str, pool: Sequence[Species]) -> list[str]:
    """The pool's spelling of each name in a comma-separated list, whatever its letter case."""
    known = {species.name.casefold(): species.name for species in pool}
    parts = [names] if names.strip().casefold() in known else names.split(",")
    wanted = [" ".join(name.split()) for name in parts if name.strip()]
    if unknown := [name for name in wanted if name.casefold() not in known]:
        raise InputError(f"{unknown[0]!r} is not one of the species: {', '.join(known.values())}")
    return list(dict.fromkeys(known[name.casefold()] for name in wanted))


def find_habitats(names: str, pool: Sequence[Species]) -> tuple[str, ...]:
    """The habitats in a list separated by commas or spaces."""
    known = all_habitats(pool)
    parts = [" ".join(part.casefold().split()) for part in names.split(",")]
    wanted = {name for part in parts for name in ([part] if part in known else part.split())}
    if wanted - set(known) or (known and not wanted):
        choice = f"some of {', '.join(known)}" if known else "empty for these species"
        raise InputError(f"habitats must be {choice}, not {names!r}")
    return tuple(sorted(wanted))


def conditioned(
    specification: WebEnsemble,
    holding: Sequence[str] = (),
    lacking: Sequence[str] = (),
    newcomers: Sequence[Species] = (),
) -> WebEnsemble:
    """The same study with some species in every web and others in none, at the sizes that fit.

    It draws from the same distribution as sorting a plain ensemble, with no size left short.
    """
    pool = [species for species in specification.pool if species.name not in lacking]
    pool += newcomers
    required = [*holding, *(species.name for species in newcomers)]
    largest = len(linkable(pool, specification.model, required))
    sizes = [size for size in specification.sizes if len(required) <= size <= largest]
    if not sizes:
        raise InputError(
            f"too few species can be linked in webs that hold {', '.join(required) or 'any'} "
            f"and lack {', '.join(lacking) or 'none'}"
        )
    return WebEnsemble(**dict(specification) | {"pool": pool, "required": required, "sizes": sizes})


def sorted_by_presence(table: pd.DataFrame, name: str) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The sizes and stabilities of the webs that hold a species, and of those that lack it."""
    present, kept = table[MEMBER_PREFIX + name], table[["size", "stability"]]
    return kept[present], kept[~present]


def species_effects(table: pd.DataFrame, pool: Sequence[Species]) -> dict[str, Estimate]:
    """The relative change in the area under P(N) that comes with each species.

    A species is left out if too few webs hold it, or lack it, for an area.
    """
    effects = {s.name: size_gain(*sorted_by_presence(table, s.name)) for s in pool}
    return {name: effect for name, effect in effects.items() if np.isfinite(effect.value)}


def mean_change_per_size(holding: pd.DataFrame, lacking: pd.DataFrame) -> Estimate:
    """The mean of the relative changes at each size where both sides can be compared."""
    new, old = by_size(holding).align(by_size(lacking), join="inner", axis=0)
    ratio = new["mean"] / old["mean"]
    errors = np.hypot(new["error"], ratio * old["error"]) / old["mean"]
    changes = pd.DataFrame({"mean": ratio - 1, "error": errors})[old["mean"] > 0]
    if changes.empty:
        return Estimate(np.nan, np.nan)
    return weighted_sum(changes, np.full(len(changes), 1 / len(changes)))


def pooled_change(holding: pd.DataFrame, lacking: pd.DataFrame, pool_size: int) -> Estimate:
    """The change in the mean over all sizes, as sorting a plain ensemble would weight them.

    A web of N species holds a given one with a chance near N / pool_size, so this confounds
    presence with size.
    """
    new, old = by_size(holding), by_size(lacking)
    weights = new.index.to_numpy(float), pool_size - old.index.to_numpy(float)
    means = (weighted_sum(c, w / w.sum()) for c, w in zip((new, old), weights, strict=True))
    return relative_change(*means)
