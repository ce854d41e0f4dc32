"""Names in scripts that the figures' font lacks, such as Chinese. The viewer's fonts set them."""

import io
import unicodedata
import warnings
from collections.abc import Callable, Iterable
from pathlib import Path

import matplotlib as mpl
from matplotlib.figure import Figure
from matplotlib.ft2font import FT2Font
from matplotlib.text import Text


def figure_font() -> Path:
    return Path(mpl.get_data_path(), "fonts", "ttf", "DejaVuSans.ttf")


def lacking(text: Iterable[str], font: Path | None = None) -> set[str]:
    """The letters and symbols that a font, by default that of the figures, does not have."""
    unusual = {c for c in set(text) if not c.isascii() and unicodedata.category(c)[0] not in "CZ"}
    if not unusual:
        return unusual
    with (font or figure_font()).open("rb") as file:
        face = FT2Font(file)
        return {letter for letter in unusual if not face.get_char_index(ord(letter))}


def ignore_missing_glyphs() -> None:
    """Matplotlib warns whenever it measures such a name, though it will not have to draw it."""
    warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")


def _saved(figure: Figure) -> str:
    image = io.StringIO()
    figure.savefig(image, format="svg", metadata={"Date": None})
    return image.getvalue()


def as_svg(figure: Figure, draw: Callable[[Figure], str] = _saved) -> str:
    """With outlines for letters, which look the same everywhere, or if any is lacking with text."""
    with warnings.catch_warnings():
        ignore_missing_glyphs()
        drawing = draw(figure)  # only now has every tick its label
        if not lacking("".join(label.get_text() for label in figure.findobj(Text))):
            return drawing
        with mpl.rc_context({"svg.fonttype": "none"}):
            return draw(figure).replace("'DejaVu Sans'", "'DejaVu Sans', sans-serif")
