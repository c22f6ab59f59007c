"""The `ergoplan` command. Each subcommand imports only what it needs, to start quickly."""

import argparse
import io
import os
import sys
from collections.abc import Sequence
from importlib import import_module, metadata
from pathlib import Path

from solver.results import Method

MAX_SECONDS = 86_400


def main(arguments: Sequence[str] | None = None) -> int:
    # On Windows, output that goes to a file has a code page, which lacks many characters.
    if isinstance(sys.stdout, io.TextIOWrapper) and sys.stdout.errors == "strict":
        sys.stdout.reconfigure(errors="replace")
    options = _parser().parse_args(arguments)
    module, function = options.run.split(":")
    try:
        status: int = getattr(import_module(f"config.cli.{module}"), function)(options)
        sys.stdout.flush()
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:  # the reader has seen enough, as with `| head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    return status


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="ergoplan", description="Plan who does what without wearing people out."
    )
    parser.add_argument("--version", action="version", version=f"%(prog)s {version()}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)

    def command(name: str, run: str, purpose: str) -> argparse.ArgumentParser:
        added = commands.add_parser(name, help=purpose, description=purpose)
        added.set_defaults(run=run)
        return added

    serve = command("serve", "serve:serve", "serve the web application")
    serve.add_argument("--host", default="127.0.0.1", help="address to listen on (%(default)s)")
    serve.add_argument("--port", type=_port, default=8000, help="0 picks a free one (%(default)s)")
    _data_options(serve)

    solve = command("solve", "offline:solve", "plan from files, without a database")
    _source_options(solve)
    solve.add_argument(
        "--time-limit",
        type=_seconds,
        metavar="S",
        help="in seconds; without it, until it stops gaining",
    )
    solve.add_argument("--seed", type=int, default=0, metavar="N", help="for the random search")
    solve.add_argument(
        "--method",
        choices=[method.value for method in Method],
        default=Method.BEST.value,
        help="our own, or the one from the literature (%(default)s)",
    )
    solve.add_argument(
        "--from",
        dest="start",
        type=Path,
        metavar="PLAN",
        help="start from a plan, keeping its pins",
    )
    solve.add_argument(
        "--stay-close", action="store_true", help="with --from, change as little as possible"
    )
    solve.add_argument(
        "--trade-off", action="store_true", help="for a line, list the safest at each speed"
    )
    solve.add_argument(
        "--output", type=Path, metavar="FILE", help="write the plan as .csv or .xlsx"
    )

    check = command("check", "offline:check", "score a plan from files, without a database")
    _source_options(check)
    check.add_argument(
        "plan", type=Path, nargs="?", metavar="PLAN", help="a plan table, unless SOURCE holds one"
    )

    mapping = command("mapping", "offline:mapping", "print how files are read, to correct it")
    mapping.add_argument("source", type=Path, metavar="SOURCE", help="a workbook, folder or zip")
    mapping.add_argument("--mapping", type=Path, metavar="FILE", help="the answers so far")

    worker = command("worker", "serve:worker", "carry out solves for a server (needs REDIS_URL)")
    _data_options(worker)

    for name, purpose in (
        ("backup", "write the whole plant to a zip, also while it is being served"),
        ("restore", "fill an empty database from a backup"),
    ):
        archiving = command(name, f"backups:{name}", purpose)
        archiving.add_argument("file", type=Path, metavar="FILE", help="the backup")
        _data_options(archiving)

    manage = command("manage", "serve:manage", "run a Django command, such as changepassword")
    _data_options(manage)
    manage.add_argument("arguments", nargs=argparse.REMAINDER, help="the command and its options")
    return parser


def _source_options(command: argparse.ArgumentParser) -> None:
    command.add_argument(
        "source",
        type=Path,
        metavar="SOURCE",
        help="a workbook, a folder or zip of CSV files, or a benchmark file",
    )
    command.add_argument(
        "--set",
        dest="settings",
        type=_setting,
        action="append",
        default=[],
        metavar="NAME=VALUE",
        help="override a setting; may be repeated",
    )
    command.add_argument(
        "--mapping", type=Path, metavar="FILE", help="what the sheets, columns and words mean"
    )
    command.add_argument("--json", action="store_true", help="print one JSON object")


def _data_options(command: argparse.ArgumentParser) -> None:
    command.add_argument("--demo", action="store_true", help="use the example plant and accounts")
    command.add_argument("--data-dir", type=Path, metavar="DIR", help="where the data is kept")


def version() -> str:
    try:
        return metadata.version("ergoplan")
    except metadata.PackageNotFoundError:
        return "(not installed)"


def _seconds(text: str) -> float:
    try:
        if 0 < float(text) <= MAX_SECONDS:
            return float(text)
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"give seconds above 0 and up to {MAX_SECONDS}, not {text!r}")


def _port(text: str) -> int:
    if not (text.isdecimal() and int(text) < 2**16):
        raise argparse.ArgumentTypeError(f"give a port from 0 to 65535, not {text!r}")
    return int(text)


def _setting(text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not (name.strip() and equals):
        raise argparse.ArgumentTypeError(f"write NAME=VALUE, not {text!r}")
    return name.strip(), value.strip()
