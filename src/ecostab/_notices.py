"""Notices and progress bars. Both go to standard error, so that results can be piped."""

import sys
from typing import Any

from tqdm import tqdm


class _Bar(tqdm):
    def display(self, *arguments: Any, **options: Any) -> Any:
        self.delay = 0  # a notice draws the bar early, and tqdm would then never end its line
        return super().display(*arguments, **options)


def notify(message: str) -> None:
    tqdm.write(f"ecostab: {message}", file=sys.stderr)


def progress_bar(
    description: str, total: int, unit: str, shown: bool = True, done: int = 0
) -> tqdm:
    # A log file gets an occasional line; a run that ends within a second gets none.
    interval = 0.2 if sys.stderr.isatty() else 10
    return _Bar(
        desc=description,
        total=total,
        initial=done,
        unit=unit,
        disable=not shown,
        delay=1,
        mininterval=interval,
    )
