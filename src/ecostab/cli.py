"""The `ecostab` command. Each action imports what it needs, so that --help answers at once."""

import argparse
import json
import math
import os
import re
import sys
from collections.abc import Callable, Sequence
from importlib.metadata import version
from pathlib import Path
from typing import Any

from ecostab.errors import EcostabError, InputError


def main(arguments: Sequence[str] | None = None) -> int:
    options = _parser().parse_args(arguments)
    return report_errors(lambda: options.action(options))


def report_errors(action: Callable[[], None]) -> int:
    """Run an action and give its exit status, with a message in place of a traceback."""
    try:
        action()
        sys.stdout.flush()
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # the reader has left
        return 1
    except (EcostabError, OSError) as error:
        print(f"ecostab: error: {error}", file=sys.stderr)
        return 2 if isinstance(error, InputError) else 1
    except KeyboardInterrupt:
        print("ecostab: interrupted", file=sys.stderr)
        return 130
    return 0


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="ecostab", description="The stability of food webs: the book and its computations."
    )
    parser.add_argument("--version", action="version", version=f"ecostab {version('ecostab')}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)

    def command(name: str, action: Callable[..., None], summary: str) -> argparse.ArgumentParser:
        # An abbreviation that worked today could be ambiguous in the next release.
        added = commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        added.set_defaults(action=action)
        return added

    book = command("book", _book, "build the book into _book/")
    book.add_argument("--to", choices=["html", "pdf"], help="one format (default: both)")
    book.add_argument("--recompute", action="store_true", help="use no stored result at all")

    run = command("run", _run, "rerun one chapter with new parameters")
    run.add_argument("chapter")
    run.add_argument(
        "-p",
        dest="parameters",
        nargs=2,
        action="append",
        default=[],
        metavar=("NAME", "VALUE"),
        help="set a parameter; may be repeated",
    )
    run.add_argument("--out", type=Path, metavar="DIR", help="default: runs/CHAPTER")
    run._negative_number_matcher = re.compile(r"-\.?\d")  # argparse takes -1e-8 for a flag

    ensemble = command("ensemble", _ensemble, "the mean stability of random Beaufort Sea webs")
    ensemble.add_argument(
        "--model", default="base", help="base (the default), traits, weights, habitats or full"
    )
    ensemble.add_argument("--webs", type=int, default=10_000, help="per size (default: 10000)")
    ensemble.add_argument(
        "--sizes", type=_sizes, default="3:30", help="N, or FIRST:LAST inclusive (default: 3:30)"
    )
    ensemble.add_argument("--seed", type=int, default=1, help="default: 1")
    ensemble.add_argument("--workers", type=int, metavar="N", help="default: one per core")
    ensemble.add_argument("--recompute", action="store_true", help="use no stored result")
    ensemble.add_argument("--out", type=Path, metavar="FILE", help="save the webs as Parquet")
    ensemble.add_argument("--json", action="store_true", help="print JSON")

    claims = command("claims", _claims, "compare the published claims with our results")
    claims.add_argument("--json", action="store_true", help="print JSON")
    return parser


def _sizes(text: str) -> range:
    match = re.fullmatch(r"(\d{1,4})(?::(\d{1,4}))?", text.strip())
    sizes = range(int(match[1]), int(match[2] or match[1]) + 1) if match else range(0)
    if not sizes:
        raise argparse.ArgumentTypeError(f"{text!r} is not a size or a rising range such as 3:30")
    return sizes


def _book(options: argparse.Namespace) -> None:
    from ecostab.book.build import build_book
    from ecostab.book.project import Project

    print(*build_book(Project.find(), options.to, options.recompute), sep="\n")


def _run(options: argparse.Namespace) -> None:
    from ecostab.book.project import Project
    from ecostab.book.rerun import rerun_chapter

    project, folder = Project.find(or_bundled=True), options.out or Path("runs", options.chapter)
    print(*rerun_chapter(project, options.chapter, dict(options.parameters), folder), sep="\n")


def _ensemble(options: argparse.Namespace) -> None:
    from ecostab import WebEnsemble, run_ensemble
    from ecostab._files import check_writable
    from ecostab.ensembles.estimates import by_size, mean_over_sizes

    chosen = {key: getattr(options, key) for key in ("model", "webs", "sizes", "seed")}
    specification = WebEnsemble(**chosen)
    if options.out:
        if options.out.is_dir():
            raise InputError(f"--out needs the name of a file, but {options.out} is a folder")
        check_writable(options.out.parent)
    ensemble = run_ensemble(specification, workers=options.workers, recompute=options.recompute)
    if options.out:
        ensemble.save(options.out)
    mean, curve = mean_over_sizes(ensemble.table), by_size(ensemble.table)
    if options.json:
        report = {
            **chosen,
            "sizes": list(specification.sizes),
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


def _claims(options: argparse.Namespace) -> None:
    from ecostab.book.project import Project
    from ecostab.book.scorecard import current_claims, scorecard_text

    claims = current_claims(Project.find(or_bundled=True))
    print(json.dumps(claims, indent=2) if options.json else scorecard_text(claims))
