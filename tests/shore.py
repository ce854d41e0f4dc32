"""A small web that the readers' tests save in many ways. No name in it shows who eats whom."""

import numpy as np
import openpyxl

NAMES = ["Ulva", "Gammarus", "Idotea", "Gobius", "Gadus"]
DIET = {
    ("Gammarus", "Ulva"): 1,
    ("Idotea", "Ulva"): 1,
    ("Gobius", "Gammarus"): 0.75,
    ("Gobius", "Idotea"): 0.25,
    ("Gadus", "Idotea"): 0.4,
    ("Gadus", "Gobius"): 0.6,
}
LINKS = set(DIET)
GRAMS = dict(zip(NAMES, [0.5, 0.02, 0.04, 12.5, 2500], strict=True))
KILOGRAMS = {name: grams / 1000 for name, grams in GRAMS.items()}


def links(reading):
    """The (consumer, resource) pairs."""
    names = reading.web.names
    return {(names[i], names[j]) for i, j in np.argwhere(reading.web.eats)}


def diet(reading):
    place = reading.web.names.index
    return {(c, r): reading.diet[place(c), place(r)] for c, r in links(reading)}


def masses(reading):
    return dict(zip(reading.web.names, reading.web.masses, strict=True))


def set_aside(reading):
    return {part.what: set(part.names) for part in reading.set_aside}


def noted(reading, text):
    return any(text in note for note in reading.notes)


def edges(header, row):
    """An edge list. In `row`: c, r, their masses cm, rm, the diet share w and the row number n."""
    rows = [
        row.format(c=c, r=r, cm=GRAMS[c], rm=GRAMS[r], w=w, n=n)
        for n, ((c, r), w) in enumerate(DIET.items(), 1)
    ]
    return "\n".join([header] * bool(header) + rows) + "\n"


def species(header, row):
    """A species table. In `row`: the name s, the mass g or kg, and the row number n."""
    rows = [row.format(s=s, g=GRAMS[s], kg=KILOGRAMS[s], n=n) for n, s in enumerate(NAMES, 1)]
    return "\n".join([header] * bool(header) + rows) + "\n"


def matrix(header, row, *, link="1", none="0", between=",", rows=NAMES, columns=NAMES):
    """Consumers in columns. In `header`: names, numbers. In `row`: s, its number n, its mass g
    and cells. In `link`: the diet share w, or p in percent."""

    def cell(consumer, resource):
        share = DIET.get((consumer, resource))
        return link.format(w=share, p=round(100 * share)) if share else none

    numbers = between.join(str(NAMES.index(name) + 1) for name in columns)
    lines = [header.format(names=between.join(columns), numbers=numbers)] * bool(header)
    for name in rows:
        cells = between.join(cell(consumer, name) for consumer in columns)
        lines.append(row.format(s=name, n=NAMES.index(name) + 1, g=GRAMS[name], cells=cells))
    return "\n".join(lines) + "\n"


def saved(folder, content, name="web.csv"):
    path = folder / name
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path


def workbook(folder, corner=(1, 1), **sheets):
    """Comma-separated texts as the sheets of a workbook, with numbers as numbers."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, text in sheets.items():
        page = book.create_sheet(title)
        for row, line in enumerate(text.splitlines(), corner[0]):
            for column, cell in enumerate(line.split(","), corner[1]):
                number = cell.replace(".", "", 1).isdecimal()
                page.cell(row, column, float(cell) if number else cell or None)
    book.save(folder / "web.xlsx")
    return folder / "web.xlsx"
