"""Where a worker has left traces, under their present code and any earlier one."""

from collections.abc import Iterator

from django.db.models import Q

from planning.changes.models import Change
from planning.planners import all_registers
from planning.plant.models import Worker
from planning.registers.register import Register


def codes_of(worker: Worker) -> set[str]:
    """Without those that have since been given to someone else."""
    renamings = Change.objects.filter(
        subject="workers", before__has_key="worker", after__has_key="worker"
    )
    codes = {worker.code}
    for before, after in renamings.values_list("before", "after"):  # the latest first
        codes |= {before["worker"]} if after["worker"] in codes else set()
    others = Worker.objects.exclude(pk=worker.pk).filter(code__in=codes)
    return codes - set(others.values_list("code", flat=True))


def own_registers() -> list[Register]:
    """Those in which each row is about one worker."""
    return [r for r in all_registers() if any(column.name == "worker" for column in r.columns)]


def log_entries(codes: set[str]) -> Iterator[Change]:
    """Those about the worker's own rows, whose labels begin with their code."""
    subjects = [register.table.name for register in own_registers()]
    starts = Q(label__in=codes)
    for code in codes:
        starts |= Q(label__startswith=f"{code} ")
    longer = [
        c
        for c in Worker.objects.filter(code__contains=" ").values_list("code", flat=True)
        if c not in codes
    ]
    for entry in Change.objects.filter(starts, subject__in=subjects).order_by("id"):
        own = max((c for c in codes if f"{entry.label} ".startswith(f"{c} ")), key=len, default="")
        if own and not any(
            len(c) > len(own) and f"{entry.label} ".startswith(f"{c} ") for c in longer
        ):
            yield entry


def timed_fields(codes: set[str]) -> list[str]:
    """Under which the log keeps a worker's task times."""
    return [f"seconds, {code}" for code in codes]
