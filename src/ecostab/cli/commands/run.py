"""`ecostab run`."""

import argparse
import json
import re
import sys
from pathlib import Path

from ecostab.errors import InputError

SUMMARY = "rerun one chapter with new parameters"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("chapter")
    parser.add_argument(
        "-p",
        dest="parameters",
        nargs=2,
        action="append",
        default=[],
        metavar=("NAME", "VALUE"),
        help="set a parameter; may be repeated",
    )
    parser.add_argument(
        "--vary",
        nargs="+",
        action="append",
        metavar=("NAME", "VALUE"),
        help="run at each value of one parameter, and compare the runs on one page",
    )
    parser.add_argument("--json", action="store_true", help="print JSON")
    parser.add_argument("--out", type=Path, metavar="DIR", help="default: runs/CHAPTER")
    # Or argparse takes a value such as -1e-8 or -web.csv for a flag.
    parser._negative_number_matcher = re.compile(r"-[^-]")


def run(options: argparse.Namespace) -> None:
    from ecostab.book.project import Project
    from ecostab.book.rerun import rerun_chapter, vary_chapter

    project, folder = Project.find(or_bundled=True), options.out or Path("runs", options.chapter)
    given, ((name, *values), *others) = dict(options.parameters), options.vary or [[""]]
    if not options.vary:
        result = rerun_chapter(project, options.chapter, given, folder)
    elif others or not values or name in given:
        raise InputError("--vary takes one parameter, which -p does not set, and then its values")
    else:
        result = vary_chapter(project, options.chapter, given, name, values, folder)
    if options.json:
        print(json.dumps(result.report, indent=2))
    else:
        print(result.summary, file=sys.stderr)
        print(*result.files, sep="\n")
