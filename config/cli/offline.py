"""`ergoplan solve`, `check` and `mapping`, which work on files alone."""

import gc
import json
import os
import signal
import sys
from argparse import Namespace
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from functools import partial
from pathlib import Path
from typing import Any

import django
from django.conf import settings

from config.cli import report
from config.paths import RESOURCES
from planning.mappings.interpret import UnansweredError
from planning.mappings.mapping import FileMapping, from_text
from planning.sheets.remarks import BadInputError, Remark
from planning.sheets.writing import as_sheet, write_csv, write_xlsx
from planning.sources import Source, interpret_source, read_plan, read_source
from solver.budget import DEFAULT_SECONDS, Budget
from solver.results import Improvement, Method, Result

BAD_INPUT = 2
_HOW_TO_ANSWER = Remark(
    'To answer, run `ergoplan mapping SOURCE > mapping.json`, replace each "?" in that file, '
    "and add `--mapping mapping.json` to this command."
)


def solve(options: Namespace) -> int:
    return _run(_solve, options)


def check(options: Namespace) -> int:
    return _run(_check, options)


def mapping(options: Namespace) -> int:
    """Prints the mapping. What is to be answered in it, and with what, goes to standard error."""
    use_django_without_a_database()
    try:
        interpreted = interpret_source(options.source, _given_mapping(options), is_shown=True)
    except BadInputError as error:
        report.show_faults(error.faults, as_json=False)
        return BAD_INPUT
    print(
        json.dumps(
            interpreted.as_mapping().as_json(), indent=2, ensure_ascii=not sys.stdout.isatty()
        )
    )
    for question, answers in interpreted.possible_answers():
        print(f"question: {question} Possible answers: {', '.join(answers)}.", file=sys.stderr)
    return 0


def _given_mapping(options: Namespace) -> FileMapping:
    path = getattr(options, "mapping", None)
    if path is None:
        return FileMapping()
    try:
        return from_text(path.read_bytes(), str(path))
    except OSError as error:
        raise BadInputError.because(f"{error.strerror}.", str(path)) from error


def use_django_without_a_database() -> None:
    if not settings.configured:
        settings.configure(LOCALE_PATHS=[RESOURCES / "locale"], LANGUAGE_CODE="en")
        django.setup()


def _run(command: Callable[[Source, Namespace], report.Report], options: Namespace) -> int:
    use_django_without_a_database()
    try:
        source = read_source(options.source, dict(options.settings), _given_mapping(options))
        outcome = command(source, options)
    except BadInputError as error:
        advice = [_HOW_TO_ANSWER] if isinstance(error, UnansweredError) else []
        report.show_faults([*error.faults, *advice], as_json=options.json)
        return BAD_INPUT
    outcome.show(as_json=options.json)
    return 0 if outcome.succeeded else 1


def _check(source: Source, options: Namespace) -> report.Report:
    plan = read_plan(options.plan, source) if options.plan else _present_plan(source)
    if plan is None:
        raise BadInputError.because("Name the plan to check, after SOURCE.")
    return report.Report.of_check(source, plan)


def _present_plan(source: Source) -> Any:
    rows = source.planner.present_plan(source.tables)
    return source.planner.read_plan(source.problem, rows) if rows else None


def _solve(source: Source, options: Namespace) -> report.Report:
    present = _present_plan(source) if options.stay_close and not options.start else None
    if options.stay_close and not (options.start or present):
        raise BadInputError.because("--stay-close needs a plan to stay close to: add --from.")
    if options.output:
        _check_output(options.output)
    if obstacles := source.planner.obstacles(source.problem, source.tables):
        raise BadInputError(obstacles)
    if options.trade_off and (why_not := source.planner.why_no_trade_off(source.problem)):
        raise BadInputError.because(why_not)
    start = read_plan(options.start, source, as_a_start=True) if options.start else present
    seconds = options.time_limit or DEFAULT_SECONDS
    with report.progress(seconds) as progress:
        source.planner.warm_up()
        gc.freeze()  # spares the collector the libraries, which saves half a second at exit
        budget = Budget(seconds, options.seed, ends_early=not options.time_limit)
        result, baseline = _solve_until_interrupted(source, start, options, budget, progress)
    if options.output and result.plan is not None:
        _write_plan(source, result.plan, options.output)
    metrics = source.planner.baseline_metrics(source.problem, baseline)
    return report.Report.of_solve(source, result, metrics)


def _solve_until_interrupted(
    source: Source, start: Any, options: Namespace, budget: Budget, progress: report.Progress
) -> tuple[Result[Any], Any]:
    """The result and the baseline. Ctrl-C stops the search and keeps the best plan."""
    measure = source.planner.measure(source.problem)
    status = ["Solving"]

    def note(best: Improvement[Any]) -> None:
        status[0] = f"{measure.label} {measure.text(best.metrics[measure.metric])}"

    method = Method(options.method)
    search = (
        source.planner.trade_off
        if options.trade_off
        else partial(source.planner.solve, method=method, stay_close=options.stay_close)
    )
    former_handler = signal.signal(signal.SIGINT, lambda *_: budget.stop.set())
    try:
        with ThreadPoolExecutor(2) as pool:
            job = pool.submit(search, source.problem, budget, start=start, listener=note)
            baseline = pool.submit(
                source.planner.baseline_unless_stopped, source.problem, budget.stop
            )
            jobs: list[Future[Any]] = [job, baseline]
            while wait(jobs, timeout=0.1).not_done:
                progress(status[0], budget.elapsed)
        return job.result(), baseline.result()
    finally:
        signal.signal(signal.SIGINT, former_handler)


def _check_output(path: Path) -> None:
    """Refuse before solving, so that no result is lost to a mistyped path."""
    if path.suffix.lower() not in (".csv", ".xlsx"):
        raise BadInputError.because("The output must end in .csv or .xlsx.", str(path))
    if path.is_dir() or not os.access(path if path.exists() else path.parent, os.W_OK):
        raise BadInputError.because("This cannot be written. Does its folder exist?", str(path))


def _write_plan(source: Source, plan: Any, path: Path) -> None:
    table = source.planner.plan_table
    sheet = as_sheet(table, source.planner.plan_rows(source.problem, plan))
    try:
        path.write_bytes(write_csv(sheet) if path.suffix.lower() == ".csv" else write_xlsx([sheet]))
    except OSError as error:
        raise BadInputError.because(f"{error.strerror}.", str(path)) from error
