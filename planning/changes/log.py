from collections.abc import Collection, Mapping

from planning.accounts.models import User
from planning.accounts.rights import Right
from planning.changes.models import Action, Change
from planning.plant.models import Area

Values = Mapping[str, object]


def entry(
    actor: User,
    action: Action,
    subject: str,
    label: str,
    before: Values,
    after: Values,
    *,
    area: Area | None = None,
    right: Right = Right.SEE_DRAFTS,
    health: Collection[str] = (),
    worker: str = "",
) -> Change:
    """An unsaved entry that holds only the values which differ."""
    names = [name for name in {**before, **after} if before.get(name) != after.get(name)]
    health_fields = [name for name in names if name in health]
    # That someone's health data alone has changed is itself health data.
    if action is Action.CHANGED and names and names == health_fields:
        right = Right.SEE_HEALTH
    return Change(
        actor=actor.username,
        area=area.name if area else "",
        in_area=area,
        action=action,
        subject=subject,
        label=label[:300],
        worker=worker,
        before={name: before[name] for name in names if name in before},
        after={name: after[name] for name in names if name in after},
        right=right,
        health_fields=health_fields,
    )


def log(
    actor: User,
    action: Action,
    subject: str,
    label: str,
    before: Values,
    after: Values,
    *,
    area: Area | None = None,
    right: Right = Right.SEE_DRAFTS,
) -> None:
    entry(actor, action, subject, label, before, after, area=area, right=right).save()
