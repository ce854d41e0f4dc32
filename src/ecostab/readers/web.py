"""Reading a food web from a file or a Python object."""

from typing import Any, Literal

import numpy as np
import pandas as pd

from ecostab.errors import InputError
from ecostab.readers.network import Mass, Network
from ecostab.readers.setting_aside import prepare
from ecostab.webs.foodweb import FoodWeb
from ecostab.webs.reading import WebReading


def read_web(
    source: Any,
    *,
    masses: Any = None,
    consumers: Literal["rows", "columns"] | None = None,
    mass_unit: str | None = None,
    self_links: bool = False,
) -> WebReading:
    """Read a FoodWeb, or a file with the columns consumer and resource."""
    if masses is not None or consumers is not None:
        raise InputError("masses and consumers are not read yet")
    if isinstance(source, FoodWeb):
        network = Network(list(source.names), np.array(source.weights), "A FoodWeb, as given.")
        if source.masses is not None:
            network.masses = [Mass(*pair, 1) for pair in zip(source.names, source.masses)]
    else:
        table = pd.read_csv(source, sep=None, engine="python")
        links = pd.crosstab(table["consumer"].str.strip(), table["resource"].str.strip())
        names = sorted({*links.index, *links.columns})
        flows = links.reindex(index=names, columns=names, fill_value=0).to_numpy() > 0
        network = Network(names, flows.astype(float), "An edge list: consumer eats resource.")
    return prepare(network, mass_unit, self_links)
