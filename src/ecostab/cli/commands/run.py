"""`ecostab run`."""

import argparse
import re
from pathlib import Path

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
    parser.add_argument("--out", type=Path, metavar="DIR", help="default: runs/CHAPTER")
    parser._negative_number_matcher = re.compile(r"-\.?\d")  # argparse takes -1e-8 for a flag


def run(options: argparse.Namespace) -> None:
    from ecostab.book.project import Project
    from ecostab.book.rerun import rerun_chapter

    project, folder = Project.find(or_bundled=True), options.out or Path("runs", options.chapter)
    print(*rerun_chapter(project, options.chapter, dict(options.parameters), folder), sep="\n")
