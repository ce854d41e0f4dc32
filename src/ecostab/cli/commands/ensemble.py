"""`ecostab ensemble`."""

import argparse
import json
import math
import re
from pathlib import Path
from typing import Any

from ecostab.cli.options import whole_number
from ecostab.errors import InputError

SUMMARY = "the mean stability of random webs, from the Beaufort Sea or your own species"
_LARGEST_SIZE = 9999  # smaller ones are checked against the pool, once it is read


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--model", default="base", help="base (the default), traits, weights, habitats or full"
    )
    parser.add_argument(
        "--webs", type=whole_number, default=10_000, help="per size (default: 10000)"
    )
    parser.add_argument(
        "--sizes",
        type=_sizes,
        help="N, or FIRST:LAST inclusive (default: 3:30, if the pool allows)",
    )
    parser.add_argument("--species", type=Path, metavar="FILE", help="your own table of species")
    parser.add_argument("--mass-unit", metavar="UNIT", help="of its masses, if it states none")
    parser.add_argument("--name-column", metavar="NAME", help="the heading of its names")
    parser.add_argument("--mass-column", metavar="NAME", help="the heading of its masses")
    parser.add_argument("--habitat-column", metavar="NAME", help="that of its habitats, or none")
    parser.add_argument(
        "--where",
        nargs=2,
        action="append",
        metavar=("COLUMN", "VALUE"),
        help="keep only these of its rows; may be repeated, for more values or more columns",
    )
    parser.add_argument("--sheet", metavar="NAME", help="its sheet or R object")
    parser.add_argument(
        "--single-log", action="store_true", help="take the mass ratio's logarithm once, not twice"
    )
    parser.add_argument("--seed", type=whole_number, default=1, help="default: 1")
    parser.add_argument("--workers", type=whole_number, metavar="N", help="default: one per core")
    parser.add_argument("--scheduler", metavar="ADDRESS", help="compute on this Dask scheduler")
    parser.add_argument("--recompute", action="store_true", help="use no stored result")
    parser.add_argument("--out", type=Path, metavar="FILE", help="save the webs as Parquet")
    parser.add_argument("--json", action="store_true", help="print JSON")


def run(options: argparse.Namespace) -> None:
    from ecostab._files import check_writable
    from ecostab._notices import notify
    from ecostab.ensembles.cache import run_ensemble
    from ecostab.ensembles.estimates import by_size, mean_over_sizes
    from ecostab.ensembles.species_pools import fitted_sizes, pool_notes
    from ecostab.ensembles.webs import WebEnsemble
    from ecostab.readers.species import Selection, read_species
    from ecostab.webs.linking import named_rules
    from ecostab.webs.species import beaufort_species

    rules, pool = named_rules(options.model, options.single_log), beaufort_species()
    reading = {name: getattr(options, name) for name in ("mass_unit", *Selection._fields)}
    if options.species:
        pool = read_species(options.species, **reading)
    elif given := [name for name, value in reading.items() if value]:
        raise InputError(f"--{given[0].replace('_', '-')} needs a table of --species")
    for note in pool_notes(pool, rules):
        notify(note)
    chosen = {key: getattr(options, key) for key in ("model", "webs", "sizes", "seed")}
    sizes = options.sizes or fitted_sizes(pool, [rules])
    specification = WebEnsemble(**chosen | {"model": rules, "sizes": sizes}, pool=pool)
    if options.out:
        if options.out.is_dir():
            raise InputError(f"--out needs the name of a file, but {options.out} is a folder")
        check_writable(options.out.parent)
    ensemble = run_ensemble(
        specification,
        workers=options.workers,
        scheduler=options.scheduler,
        recompute=options.recompute,
    )
    if options.out:
        ensemble.save(options.out)
    mean, curve = mean_over_sizes(ensemble.table), by_size(ensemble.table)
    if options.json:
        report = {
            **chosen,
            "sizes": list(specification.sizes),
            "species": len(pool),
            "single_log": options.single_log,
            **_mean_and_error(*mean),
            "singular_share": float(ensemble.table["singular"].mean()),
            "by_size": [
                {"size": size, **_mean_and_error(row["mean"], row["error"])}
                for size, row in curve.iterrows()
            ],
            "routes": ensemble.routes,
        }
        print(json.dumps(report, indent=2))
        return
    print(
        f"{options.model} model, {len(ensemble.table):,} webs\nspecies  stability  standard error"
    )
    for size, row in curve.iterrows():
        print(f"{size:7}  {row['mean']:9.4f}  {row['error']:14.4f}")
    print(f"    all  {mean.value:9.4f}  {mean.error:14.4f}")


def _mean_and_error(mean: float, error: float) -> dict[str, Any]:
    return {"mean_stability": mean, "standard_error": error if math.isfinite(error) else None}


def _sizes(text: str) -> range:
    match = re.fullmatch(r"(\d{1,100})(?::(\d{1,100}))?", text.strip())
    sizes = range(int(match[1]), int(match[2] or match[1]) + 1) if match else range(0)
    if not sizes:
        raise argparse.ArgumentTypeError(f"{text!r} is not a size or a rising range such as 3:30")
    if sizes[-1] > _LARGEST_SIZE:
        raise argparse.ArgumentTypeError(f"no pool has {sizes[-1]:,} species")
    return sizes
