"""`ecostab init`."""

import argparse
from pathlib import Path

SUMMARY = "make a copy of the book project to edit and build"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", type=Path, metavar="DIR", help="a new or empty folder")


def run(options: argparse.Namespace) -> None:
    from ecostab._notices import notify
    from ecostab.book.scaffold import copy_project

    copy_project(options.folder)
    print(options.folder)
    notify("run `ecostab book` in that folder to build the book")
