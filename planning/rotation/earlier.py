"""What people have had under other published rotations, by which the next one evens out."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from datetime import timedelta
from typing import Any

from django.db.models import Count, F, Sum

from ergonomics.methods import BY_POST, JSI
from planning.plant.models import Area
from planning.rotation.from_tables import period
from planning.rotation.models import Exposure
from planning.sheets.table import Row, Tables

# Of the last three periods. The last outweighs the two before it together.
_WEIGHTS = (1, 0.5, 0.25)
_SHORTEST_PERIOD = timedelta(7)


def earlier_exposure(area: Area, tables: Tables) -> list[Row]:
    """For each worker, by method: the days that count, and the sum of their values.

    It holds their days in any area, and also those of the period itself in other areas.
    """
    first, last = period(tables)
    length = max(last - first + timedelta(1), _SHORTEST_PERIOD)
    days = Exposure.objects.filter(worker__in=[row["worker"] for row in tables["workers"]])
    parts = [(1.0, days.filter(date__range=(first, last)).exclude(area=area))]
    for back, weight in enumerate(_WEIGHTS):
        stop = first - back * length
        parts.append((weight, days.filter(date__gte=stop - length, date__lt=stop)))
    values: dict[str, Any] = {JSI.name: F("load") / F("hours")}
    values |= {each.name: F(each.stem) for each in BY_POST}
    sums: dict[str, Any] = {f"days_{name}": Count(value) for name, value in values.items()}
    sums |= {f"sum_{name}": Sum(value) for name, value in values.items()}
    totals = defaultdict[str, Counter[str]](Counter)
    for weight, part in parts:
        rows: Iterable[Any] = part.values("worker").annotate(**sums).order_by("worker")
        for row in rows:
            totals[row["worker"]].update({name: weight * row[name] for name in sums if row[name]})
    return [
        {
            "worker": worker,
            "methods": {
                name: [own[f"days_{name}"], round(own[f"sum_{name}"], 6)]
                for name in values
                if own[f"days_{name}"]
            },
        }
        for worker, own in totals.items()
    ]
