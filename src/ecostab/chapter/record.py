"""A notebook's record of what it computed."""

import math
import re
from collections.abc import Mapping
from typing import Any, Generic, TypeVar

import numpy as np

from ecostab._text import Markup, as_markdown, with_error
from ecostab.chapter.claims import Claim, published_claims
from ecostab.chapter.parameters import ChapterParameters, injected_names, tabulated
from ecostab.chapter.table import Table
from ecostab.ensembles.estimates import Estimate
from ecostab.errors import InputError

RECORD_TYPE = "application/vnd.ecostab.record+json"

Parameters = TypeVar("Parameters", bound=ChapterParameters)


class Chapter(Generic[Parameters]):
    """Collects values, findings and claims. Shown in the last cell, it stores them for the book.

    `namespace` is the notebook's `globals()`; `parameters` holds its checked parameters.
    Making one also gives the notebook's figures the book's theme.
    """

    def __init__(self, name: str, rules: type[Parameters], namespace: Mapping[str, Any]) -> None:
        names = [*rules.model_fields, *injected_names(namespace.get("In", []))]
        self.name = name
        self.parameters = rules.check({key: namespace[key] for key in names if key in namespace})
        self._claims = published_claims(name)
        self._computed: dict[str, Estimate] = {}
        self._values: dict[str, str] = {}
        self._findings: dict[str, bool | None] = {}
        self._headlines: dict[str, dict[str, Any]] = {}
        _apply_theme()

    def values(self, **values: object) -> None:
        """Offer each value to the prose, as {{< var chapter.name >}}."""
        self._values.update({key: as_markdown(value) for key, value in values.items()})

    def findings(self, **conditions: bool | None) -> None:
        """Say whether each sentence marked [...]{finding=chapter.name} holds; None if undecided."""
        for name, holds in conditions.items():
            if not (holds is None or isinstance(holds, bool | np.bool_)):
                raise InputError(f"the finding {name} must be True, False or None, not {holds!r}")
            self._findings[f"{self.name}.{name}"] = None if holds is None else bool(holds)

    def headline(self, label: str, computed: Estimate | float, *, percent: bool = False) -> None:
        """A main number, which a rerun sets beside the book's. `label` is plain text."""
        estimate = _as_estimate(computed)
        self._headlines[label] = {
            "label": label,
            "value": _finite(estimate.value),
            "error": _finite(estimate.error),
            "percent": percent,
            "text": str(with_error(estimate, as_percent=percent)),
        }

    def claim(self, name: str, computed: Estimate | float | None) -> None:
        """Record the computed side of a row of data/published.csv; None if undecided."""
        key = f"{self.name}.{name}"
        if key not in self._claims:
            raise InputError(f"data/published.csv has no claim {key}")
        self._computed[key] = _as_estimate(computed)

    def published(self, name: str) -> float:
        """A published value, to show beside ours."""
        value = self._claims[f"{self.name}.{name}"].published
        return math.nan if value is None else value

    def parameter_table(self) -> Table:
        return Table(
            {
                "Parameter": Markup(f"`{name}`"),
                "Value": tabulated(value),
                "Meaning": self.parameters.describe(name),
            }
            for name, value in self.parameters
        )

    def claim_table(self) -> Table:
        return Table(
            {
                "Claim": Markup(f"`{key}`: {as_markdown(claim.quantity)}"),
                "Source": re.sub(r" (?=\d)", "\u00a0", claim.source),
                "Published": claim.as_printed,
                "Computed": claim.shown(self._computed[key]),
                "Verdict": claim.verdict(self._computed[key]),
            }
            for key, claim in self._scored().items()
        )

    def record(self) -> dict[str, Any]:
        claims = [
            {
                "id": key,
                "source": claim.source,
                "quantity": claim.quantity,
                "published": claim.published,
                "computed": _finite(self._computed[key].value),
                "uncertainty": _finite(self._computed[key].error),
                "verdict": claim.verdict(self._computed[key]),
            }
            for key, claim in self._scored().items()
        ]
        return {
            "parameters": self.parameters.model_dump(mode="json"),
            "values": self._values,
            "headlines": list(self._headlines.values()),
            "findings": self._findings,
            "claims": claims,
        }

    def _scored(self) -> dict[str, Claim]:
        return {key: claim for key, claim in self._claims.items() if key in self._computed}

    def _repr_mimebundle_(self, **_: object) -> dict[str, Any]:
        return {RECORD_TYPE: self.record(), "text/plain": repr(self)}

    def __repr__(self) -> str:
        lines = [
            f"<Chapter {self.name}: {len(self._values)} values, {len(self._findings)} findings>"
        ]
        for key, holds in self._findings.items():
            if not holds:
                lines.append(f"{key} {'is undecided' if holds is None else 'does not hold'}")
        return "\n".join(lines)


def _as_estimate(computed: Estimate | float | None) -> Estimate:
    if isinstance(computed, Estimate):
        return Estimate(float(computed.value), float(computed.error))
    return Estimate(math.nan if computed is None else float(computed), 0.0)


def _apply_theme() -> None:
    from ecostab.plots.theme import use_theme  # slow, and the book builder imports this module

    use_theme()


def _finite(value: float) -> float | None:
    return value if math.isfinite(value) else None
