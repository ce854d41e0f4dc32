"""`ecostab book`."""

import argparse

SUMMARY = "build the book into _book/"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--to", choices=["html", "pdf"], help="one format (default: both)")
    parser.add_argument("--recompute", action="store_true", help="use no stored result at all")


def run(options: argparse.Namespace) -> None:
    from ecostab.book.build import build_book
    from ecostab.book.project import Project

    print(*build_book(Project.find(), options.to, options.recompute), sep="\n")
