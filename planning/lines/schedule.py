"""The published line, as rows that other systems can query."""

from planning.lines.models import StationTask
from planning.plans.models import Plan
from solver.lines.plan import NOBODY, Line
from solver.lines.problem import Problem, Worker


def put_in_force(record: Plan, problem: Problem, plan: Line) -> None:
    crew = [Worker("") if worker == NOBODY else problem.workers[worker] for worker in plan.workers]
    StationTask.objects.filter(area=record.area).delete()
    StationTask.objects.bulk_create(
        StationTask(
            plan_id=record.pk,
            area_id=record.area_id,
            cycle_time=record.metrics["cycle_time"],
            station=problem.station_number(station),
            station_name=problem.fixed_stations[station].name if problem.fixed_stations else "",
            position=position,
            worker=crew[station].code,
            worker_name=crew[station].name,
            task=problem.tasks[task].code,
            task_name=problem.tasks[task].name,
        )
        for station, tasks in enumerate(plan.in_working_order(problem))
        for position, task in enumerate(tasks, 1)
    )
