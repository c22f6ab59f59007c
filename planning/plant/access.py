"""Finding an area or a worker for someone. Nothing outside their areas exists for them."""

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404

from planning.accounts.models import User
from planning.plant.models import Area, Worker


def areas_of(user: User) -> QuerySet[Area]:
    return user.within(Area.objects.all(), "pk")


def open_areas_of(user: User) -> QuerySet[Area]:
    """Without those that are archived."""
    return areas_of(user).filter(is_archived=False)


def area_for(user: User, code: str) -> Area:
    return get_object_or_404(areas_of(user), code=code)


def workers_of(user: User) -> QuerySet[Worker]:
    return user.within(Worker.objects.all())


def worker_for(user: User, pk: int) -> Worker:
    return get_object_or_404(workers_of(user), pk=pk)
