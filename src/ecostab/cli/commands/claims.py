"""`ecostab claims`."""

import argparse
import json

SUMMARY = "compare the published claims with our results"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print JSON")


def run(options: argparse.Namespace) -> None:
    from ecostab.book.project import Project
    from ecostab.book.scorecard import current_claims, scorecard_text

    claims = current_claims(Project.find(or_bundled=True))
    print(json.dumps(claims, indent=2) if options.json else scorecard_text(claims))
