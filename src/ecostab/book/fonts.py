"""Whether the PDF can show every letter. Typst leaves a box in silence."""

from contextlib import suppress
from pathlib import Path

from ecostab._notices import notify

_SHOWN = 6


def report_missing_fonts(text: str) -> bool:
    """Whether the text needs the system's fonts. Gives one notice if they do not suffice."""
    from matplotlib.font_manager import findSystemFonts  # slow, and most commands need none

    from ecostab.plots.letters import lacking

    if not (missing := lacking(text)):
        return False
    for font in map(Path, findSystemFonts()):
        if missing and "lastresort" not in font.name.lower():  # it has a box for every letter
            with suppress(OSError, RuntimeError):
                missing = lacking(missing, font)
    if missing:
        letters = " ".join(sorted(missing)[:_SHOWN]) + " ..." * (len(missing) > _SHOWN)
        notify(
            f"no installed font has {letters}, so the PDF shows boxes in their place; "
            "install one that does, such as a Noto font for that script"
        )
    return True
