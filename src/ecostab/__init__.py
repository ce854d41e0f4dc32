"""The stability of food webs, by generalized modelling.

The names in `__all__` are the public interface. Submodules serve the book and may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from ecostab.ensembles.background import BackgroundEnsemble as BackgroundEnsemble
    from ecostab.ensembles.cache import run_ensemble as run_ensemble
    from ecostab.ensembles.result import Ensemble as Ensemble
    from ecostab.ensembles.result import read_ensemble as read_ensemble
    from ecostab.ensembles.webs import WebEnsemble as WebEnsemble
    from ecostab.errors import EcostabError as EcostabError
    from ecostab.errors import InputError as InputError
    from ecostab.generalized.background import BackgroundModel as BackgroundModel
    from ecostab.generalized.model import GeneralizedModel as GeneralizedModel
    from ecostab.stability.profile import StabilityProfile as StabilityProfile
    from ecostab.stability.profile import stability_profile as stability_profile
    from ecostab.webs.foodweb import FoodWeb as FoodWeb
    from ecostab.webs.linking import LinkRules as LinkRules
    from ecostab.webs.species import Foraging as Foraging
    from ecostab.webs.species import Species as Species
    from ecostab.webs.species import beaufort_species as beaufort_species

# Imported on first use, so that `ecostab --help` does not wait for numba and pandas.
_HOMES = {
    "BackgroundEnsemble": "ensembles.background",
    "BackgroundModel": "generalized.background",
    "EcostabError": "errors",
    "Ensemble": "ensembles.result",
    "FoodWeb": "webs.foodweb",
    "Foraging": "webs.species",
    "GeneralizedModel": "generalized.model",
    "InputError": "errors",
    "LinkRules": "webs.linking",
    "Species": "webs.species",
    "StabilityProfile": "stability.profile",
    "WebEnsemble": "ensembles.webs",
    "beaufort_species": "webs.species",
    "read_ensemble": "ensembles.result",
    "run_ensemble": "ensembles.cache",
    "stability_profile": "stability.profile",
}
__all__ = list(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'ecostab' has no attribute {name!r}")
    return getattr(import_module(f"ecostab.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
