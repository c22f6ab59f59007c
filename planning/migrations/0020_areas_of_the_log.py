"""Tie the log's entries to their areas, which they knew only by the name of the time."""

from typing import Any

from django.db import migrations


def tie_to_areas(apps: Any, _editor: Any) -> None:
    """Goes back through the log, since a name may have been another area's before."""
    entries = apps.get_model("planning", "Change").objects
    ids = dict(apps.get_model("planning", "Area").objects.values_list("name", "pk"))
    earlier = entries.all()
    for event in [*entries.filter(subject="area").order_by("-pk"), None]:
        since = earlier.filter(pk__gt=event.pk) if event else earlier
        for name, pk in ids.items():
            since.filter(area=name).update(in_area=pk)
        if event:
            earlier = entries.filter(pk__lt=event.pk)
            if pk := ids.pop(event.after.get("name"), None):
                entries.filter(pk=event.pk).update(in_area=pk)
                ids |= {event.before["name"]: pk} if event.before.get("name") else {}


class Migration(migrations.Migration):
    dependencies = [("planning", "0019_week_after_week")]
    operations = [migrations.RunPython(tie_to_areas, migrations.RunPython.noop)]
