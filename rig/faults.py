"""Ways in which a part of a plant dies. Each returns once that part is starting again."""

import os
import signal
from collections.abc import Callable

from rig.plant import Plant
from rig.programs import wait_for

Fault = Callable[[Plant], None]


def kill_the_solver(plant: Plant) -> None:
    """Its parent starts it again."""
    for child in wait_for((plant.worker if plant.is_a_server else plant.web).children):
        os.kill(child, signal.SIGKILL)


def kill_the_web_server(plant: Plant) -> None:
    plant.web.kill()
    plant.start_web()


def kill_the_worker(plant: Plant) -> None:
    plant.worker.kill()
    plant.start_worker()


def empty_redis(plant: Plant) -> None:
    plant.redis.kill()
    plant.redis.wait()
    plant.start_redis()


def restart_postgresql(plant: Plant) -> None:
    plant.postgresql.crash()
    plant.postgresql.start()


ON_ONE_COMPUTER = (kill_the_solver, kill_the_web_server)
ON_A_SERVER = (*ON_ONE_COMPUTER, kill_the_worker, empty_redis, restart_postgresql)
