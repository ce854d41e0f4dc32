"""The `ecostab` command."""

import argparse
import os
import pkgutil
import re
import sys
from collections.abc import Callable, Sequence
from importlib import import_module
from importlib.metadata import version
from typing import NoReturn

from ecostab._memory import save_addresses
from ecostab.cli import commands
from ecostab.cli.output import allow_any_letter
from ecostab.errors import EcostabError, InputError


def main(arguments: Sequence[str] | None = None) -> int:
    allow_any_letter()
    save_addresses()
    options = _parser(sys.argv[1:] if arguments is None else arguments).parse_args(arguments)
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
    except MemoryError:
        print("ecostab: error: out of memory; try a smaller web or fewer webs", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        print("ecostab: interrupted", file=sys.stderr)
        return 130
    return 0


def _parser(words: Sequence[str] = ()) -> argparse.ArgumentParser:
    class Parser(argparse.ArgumentParser):
        def error(self, message: str) -> NoReturn:
            if dashed := [word for word in words if re.match(r"-[^-\d.].", word)]:
                message += f"\nIf {dashed[0]} is a file or folder, write ./{dashed[0]}"
            super().error(message)

    parser = Parser(
        prog="ecostab", description="The stability of food webs: the book and its computations."
    )
    parser.add_argument("--version", action="version", version=f"ecostab {version('ecostab')}")
    parsers = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for _, name, _ in pkgutil.iter_modules(commands.__path__):
        command = import_module(f"{commands.__name__}.{name}")
        summary = command.SUMMARY
        # An abbreviation that worked today could be ambiguous in the next release.
        added = parsers.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        added.set_defaults(action=command.run)
        command.add_arguments(added)
    return parser
