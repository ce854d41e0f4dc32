"""Ways to damage a file: by bytes, words, numbers, rows and columns, also inside archives."""

import bz2
import gzip
import io
import lzma
import re
import struct
import zipfile

NUMBERS = (
    "0|1|2|-1|-0|0.5|1e308|1.7e308|1e-308|5e-324|1e999|-1e999|1e200|1e-200|nan|inf|NA||-9999|-999"
    "|1,5|1,500|1.2.3|1e|50%|<0.01|tr|1b|٣|²|½|①|1_0|0x10|99999999999999999999|1001|2147483648|3 mg"
    "|1e305 t|1e-320 fg|1-2|1;2|1 2|5×10⁻³|" + "9" * 5000
).split("|")
WORDS = (  # noqa: SIM905
    "consumer|resource|predator|prey|prey name|prey id|predator id|predator stage|prey stage|from"
    "|to|source|target|species|name|node|id|eats|eaten by|preysOn|pollinates|parasite|weight|flow"
    "|flux (g/m2/day)|export (/day)|count|type|kind|interaction|preference|web|site|mass|mass (g)"
    "|dw (10^-99 mg)|predator mass (kg)|prey mass|M|unit|mg|biomass|B|P/B|Q/B|EE|P/Q|unassimilated"
    "|catch|discards|import|Import|export|respiration|production|egestion|carcass|living|IsAlive"
    "|losses|efficiency|mortality rate|growth efficiency|assimilation efficiency|Detritus|Algae"
    "|Nutrients|producer|mixotroph|Input|Total|Sum|All|unknown|empty|stage|adult|habitats|habitat 1"
    "|genus|family|latin name|a|b|c|d|inverted|x|yes|no|V1|X2|(|[|\\|*|+|?|{0}|%s|$|'|#|魚|İ|ß"
    "|\u200b|\u0301|\u2028|\x1c|\x85|_|...|Ulva|Cod|Gadus"
).split("|")
SYNTAX = [
    *"\"'\n\r\t ,;|#*[]<>&-.0\\",
    *("# \n", "\n\n", '""', "<!-- -->", "<a>", "</Row>", "&amp;", "&#0;", "&#xD800;", "a [ "),
    *("*Arcs\n", "*Matrix\n", "*Arcslist\n", "*Vertices 3\n", "*Partition ECO\n", "-1\n"),
    *("*Vector biomass\n", "sep=;\n", "1 ", "a ", "x=1 ", "node [ id 1 ] ", "<![CDATA[", "%00"),
]
INTEGERS = [0, 1, 2, 3, 13, 14, 16, 19, 238, 254, 255, 511, 1000, 65535, 2**31 - 1, -1, -(2**31)]
PACKERS = {b"\x1f\x8b": gzip, b"BZh": bz2, b"\xfd7zXZ": lzma}
_TOKEN = re.compile(r"-?\d[\d.]*(?:[eE][-+]?\d+)?|[^\W\d]+")
_NUMBER = re.compile(r"(?<![\w.])-?\d[\d.]*(?:[eE][-+]?\d+)?")


def damaged(content, rng):
    for mark, packer in PACKERS.items():
        if content.startswith(mark) and rng.random() < 0.9:
            return damaged(packer.decompress(content), rng)
    if content.startswith(b"PK") and rng.random() < 0.9:
        return _in_archive(content, rng)
    try:
        text = None if b"\0" in content else content.decode()
    except UnicodeDecodeError:
        text = None
    times = rng.choice([1, 1, 1, 2, 3, 6])
    if text is None or rng.random() < 0.08:
        for _ in range(times):
            content = _bytes(content, rng)
        return content
    for _ in range(times):
        text = rng.choice([_number, _number, _word, _word, _table, _table, _line, _syntax])(
            text, rng
        )
    return text.encode()


def saved_otherwise(content, rng):
    if rng.random() < 0.5:
        return rng.choice([gzip.compress(content, mtime=0), bz2.compress(content)])
    text = content.decode(errors="replace").replace(",", rng.choice(",;\t| "))
    encoding = rng.choice(["utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252", "cp932"])
    return text.replace("\n", rng.choice(["\n", "\r\n", "\r"])).encode(encoding, "replace")


def zipped(parts):
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        for name, part in parts.items():
            archive.writestr(zipfile.ZipInfo(name), part, zipfile.ZIP_DEFLATED)
    return packed.getvalue()


def unzipped(content):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def _in_archive(content, rng):
    parts = unzipped(content)
    name = rng.choice([*parts, *[n for n in parts if re.search("sheet|content|Strings", n)] * 4])
    parts[name] = damaged(parts[name], rng)
    return zipped(parts)


def _bytes(content, rng):
    at, length = rng.randrange(len(content) + 1), rng.choice([1, 1, 4, 30])
    way = rng.randrange(8)
    if way < 3:  # binary formats count in words of four bytes
        places = [m.start() for m in re.finditer(rb"\0\0[\0-\4][^\0]", content)] or [at]
        at, word = (
            rng.choice(places),
            struct.pack(rng.choice([">i", ">i", "<i"]), rng.choice(INTEGERS)),
        )
        return content[:at] + word + content[at + 4 :]
    if way < 6:
        return content[:at] + rng.randbytes(length) + content[at + length :]
    return content[:at] + content[at + length :] * (way == 6)


def _replaced(text, pattern, new, rng):
    """One match, all that are like it, or about half of all."""
    if not (found := list(pattern.finditer(text))):
        return text
    one, way = rng.choice(found), rng.random()
    if way < 0.7 or len(new) * len(found) > 100_000:
        return text[: one.start()] + new + text[one.end() :]
    if way < 0.9:
        return pattern.sub(lambda m: new if m[0] == one[0] else m[0], text)
    return pattern.sub(lambda m: rng.choice([new, m[0]]), text)


def _number(text, rng):
    return _replaced(text, _NUMBER, rng.choice(NUMBERS), rng)


def _word(text, rng):
    own = _TOKEN.findall(text) or WORDS
    return _replaced(text, _TOKEN, rng.choice(rng.choice([WORDS, WORDS, NUMBERS, own])), rng)


def _syntax(text, rng):
    """Long repeats find the regular expressions that take quadratic time, or worse."""
    at = rng.choice([0, rng.randrange(len(text) + 1), rng.randrange(len(text) + 1)])
    piece = rng.choice([rng.choice(SYNTAX), text[at : at + rng.randint(1, 12)]])
    return text[:at] + piece * rng.choices([1, 2, 40, 20_000], [20, 4, 4, 1])[0] + text[at:]


def _line(text, rng):
    lines = text.split("\n")
    one, other = rng.randrange(len(lines)), rng.randrange(len(lines))
    way = rng.randrange(5)
    if way == 0:
        lines[one], lines[other] = lines[other], lines[one]
    elif way == 1:
        lines.insert(one, lines[other])
    elif way == 2:
        del lines[one]
    elif way == 3:
        del lines[one:other]
    else:
        del lines[one + 1 :]
    return "\n".join(lines)


def _table(text, rng):
    rows = [line.split(",") for line in text.splitlines()[:200]]
    if not rows or len(rows[0]) < 2 or len(text) > 10_000:
        return _line(text, rng)
    column, way = rng.randrange(len(rows[0])), rng.randrange(6)
    values = rng.sample(rng.choice([NUMBERS, NUMBERS[:6], WORDS]), rng.randint(1, 3))
    if way == 0:
        rows = [list(row) for row in zip(*rows, strict=False)]
    elif way == 1:
        rows = [row[:column] + row[column + 1 :] for row in rows]
    elif way == 2:
        rows.insert(rng.randrange(len(rows) + 1), [rng.choice(values) for _ in rows[0]])
    elif way == 3:
        rng.choice(rows)[column : column + 1] = rng.choice([[], values, values[:1]])
    else:  # a new column, or new cells in an old one
        rows[0][column:column] = [rng.choice(WORDS)] * (way == 4)
        for row in rows[1:]:
            row[column : column + (way == 5)] = [rng.choice(values)]
    return "".join(",".join(row) + "\n" for row in rows)
