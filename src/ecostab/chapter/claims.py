"""Published claims, and the rule that scores a computed value against one."""

import math
import re
from dataclasses import dataclass
from decimal import Decimal

from ecostab._tables import read_data_table
from ecostab._text import with_error
from ecostab.ensembles.estimates import Estimate
from ecostab.errors import InputError

VERDICTS = ("reproduced", "close", "differs", "undecided", "input", "not printed")
STATEMENT = "yes"
LOWER_BOUND = ">"
INPUT = "="
STANDARD_ERRORS = 2
CLOSE_SHARE = 0.1
_PRINTED = re.compile(
    rf"|{STATEMENT}|[{LOWER_BOUND}{INPUT}]? ?[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d\d?)?"
)


@dataclass(frozen=True)
class Claim:
    """A row of data/published.csv.

    `printed` keeps the source's digits. It is empty if the source gives no number, and "yes"
    for a statement, which counts as 1 if it holds and 0 if not. A lower bound is written as ">2",
    and a number that describes the source's design, not its results, as "=2726".
    """

    id: str
    source: str
    quantity: str
    printed: str

    @property
    def published(self) -> float | None:
        if self.printed == STATEMENT:
            return 1.0
        return float(self.printed.lstrip(LOWER_BOUND + INPUT)) if self.printed else None

    @property
    def as_printed(self) -> str:
        return self.printed.removeprefix(INPUT).replace("-", "−")

    def shown(self, computed: Estimate) -> str:
        if self.printed == STATEMENT and math.isfinite(computed.value):
            return "yes" if computed.value == 1 else "no"
        return with_error(computed)

    def verdict(self, computed: Estimate) -> str:
        """The one rule, which chapters/scorecard.qmd states."""
        if self.published is None:
            return "not printed"
        if not (math.isfinite(computed.value) and math.isfinite(computed.error)):
            return "undecided"
        gap, noise = abs(computed.value - self.published), STANDARD_ERRORS * computed.error
        if self.printed.startswith(INPUT):
            return "differs" if gap else "input"
        if self.printed.startswith(LOWER_BOUND):
            if computed.value - noise >= self.published:
                return "reproduced"
            if computed.value + noise >= self.published:
                return "undecided"
        allowance, tenth = self._rounding + noise, CLOSE_SHARE * abs(self.published)
        if gap > allowance + tenth:
            return "differs"
        if computed.error > max(self._rounding, tenth):
            return "undecided"
        return "reproduced" if gap <= min(allowance, tenth) else "close"

    @property
    def _rounding(self) -> float:
        """Half a unit in the last printed digit. A statement, a bound and a zero are exact."""
        if self.printed == STATEMENT or self.printed.startswith(LOWER_BOUND) or not self.published:
            return 0
        return 0.5 * 10.0 ** int(Decimal(self.printed).as_tuple().exponent)


def published_claims(chapter: str | None = None) -> dict[str, Claim]:
    rows = read_data_table("published.csv", ["id", "source", "quantity", "published"])
    for row in rows:
        if not _PRINTED.fullmatch(row["published"]):
            raise InputError(
                f"data/published.csv: the value of {row['id']} must be a number such as -0.5, >2 "
                f"or =30, or {STATEMENT}, or blank, not {row['published']!r}"
            )
    return {
        row["id"]: Claim(row["id"], row["source"], row["quantity"], row["published"])
        for row in rows
        if chapter in (None, row["id"].partition(".")[0])
    }
