"""Run a benchmark: `python -m benchmarks NAME`. Nothing else should be running."""

import argparse
import platform
from importlib import import_module
from pathlib import Path
from tempfile import TemporaryDirectory

from solver.budget import available_cores

BENCHMARKS = (
    "rotation",
    "assessed",
    "lines",
    "variants",
    "lots",
    "rosters",
    "crews",
    "waiting",
    "stages",
    "daily",
    "pages",
    "load",
    "recovery",
)


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("name", choices=BENCHMARKS)
    parser.add_argument("data", nargs="?", type=Path, help="the folder of the public sets")
    parser.add_argument("--only", action="append", help="just the sets whose names hold this")
    parser.add_argument("--quick", action="store_true", help="a small sample of each set")
    options = parser.parse_args()
    print(f"{available_cores()} cores, {platform.machine()}, Python {platform.python_version()}")
    with TemporaryDirectory() as scratch:
        import_module(f"benchmarks.{options.name}").run(options, Path(scratch))


if __name__ == "__main__":
    main()
