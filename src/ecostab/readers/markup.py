"""XML that would expand hugely, which is refused before any tree is built."""

import re
from xml.parsers import expat

from ecostab.errors import InputError
from ecostab.readers.limits import refuse_more

_MOST_ELEMENTS = 5_000_000
_DEEPEST = 10_000
_STEP = 65_536


class _RootReachedError(Exception):
    """Nothing can be declared after it."""


def checked_xml(text: str) -> str:
    """Without its first line, whose encoding no longer applies."""
    text = re.sub(r"\A\s*<\?xml.*?\?>", "", text)
    refuse_expanding(text.encode())
    return text


def refuse_expanding(content: bytes) -> None:
    """What is not XML passes, for its own parser to judge."""

    def doctype(_name: str, _system: str | None, _public: str | None, declares: int) -> None:
        if declares:
            raise InputError(
                "XML that declares entities or defaults is not read, since they may expand hugely"
            )

    def root(*_: object) -> None:
        raise _RootReachedError

    parser = expat.ParserCreate()
    parser.StartDoctypeDeclHandler, parser.StartElementHandler = doctype, root
    try:
        parser.Parse(content, True)
    except _RootReachedError:
        _refuse_vast_tree(content)
    except InputError:
        raise
    except (expat.ExpatError, ValueError, LookupError):  # the last two for unknown encodings
        return


def _refuse_vast_tree(content: bytes) -> None:
    """Counting brackets is near enough, and far quicker than parsing."""
    content = content.replace(b"\0", b"")  # of UTF-16
    elements = depth = 0
    for start in range(0, len(content), _STEP):
        piece = content[start : start + _STEP]
        ends, others = piece.count(b"</"), piece.count(b"<!") + piece.count(b"<?")
        opened = piece.count(b"<") - ends - others
        elements += opened
        depth += opened - ends - piece.count(b"/>")
        refuse_more(depth, _DEEPEST, "levels of nesting in the XML")
        refuse_more(elements, _MOST_ELEMENTS, "elements in the XML")
