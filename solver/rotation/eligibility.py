"""Who may take which post: by restrictions, by training, and by what they can lift.

Every array here is by [worker, post], with one more post at the end for time off the posts.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ergonomics import jsi
from solver.arrays import Bools, Floats, Ints
from solver.rotation.terms import TRAINED_FROM, TRAINEE, UNTESTED, ProblemData


@dataclass(frozen=True, eq=False)
class Eligibility(ProblemData):
    @cached_property
    def allowed_days(self) -> Ints:
        """On how many of the plan's first days the worker may fill a place on the post."""
        return np.asarray(self.trained_days * self.is_fit, dtype=np.int8)

    @cached_property
    def allowed(self) -> Bools:
        """Whether they may fill one on any day."""
        return self.allowed_on(0)

    def allowed_on(self, day: int) -> Bools:
        return self.allowed_days > day

    @cached_property
    def is_fit(self) -> Bools:
        """Whether nothing but training could rule the pair out."""
        return ~(self.restricted | self.lacks_capacity | self.too_heavy)

    @cached_property
    def restricted(self) -> Bools:
        restricted = self._for_each_pair(False)
        for worker, post in self.restrictions:
            restricted[self.worker_index[worker], self.post_index[post]] = True
        return restricted

    @cached_property
    def needs_training(self) -> Bools:
        """[post]: whether the skills name it. Any other post is open to all."""
        named = {post for _worker, post in self.skills}
        return np.array([*(post.code in named for post in self.posts), False])

    @cached_property
    def trained_days(self) -> Ints:
        """On how many of the plan's first days the training holds."""
        settings = self.settings
        days = self._for_each_pair(0) + settings.days * ~self.needs_training
        for (worker, post), skill in self.skills.items():
            if skill.level >= TRAINED_FROM:
                valid = (skill.expires - settings.start_date).days + 1 if skill.expires else None
                pair = self.worker_index[worker], self.post_index[post]
                days[pair] = settings.days if valid is None else min(max(valid, 0), settings.days)
        return np.asarray(days, dtype=np.int8)

    @cached_property
    def is_trainee(self) -> Bools:
        """Whether the worker may be on the post beside a trained one, without counting as cover."""
        is_trainee = self._for_each_pair(False)
        for (worker, post), skill in self.skills.items():
            is_trainee[self.worker_index[worker], self.post_index[post]] = skill.level == TRAINEE
        return is_trainee

    @cached_property
    def rotates(self) -> Bools:
        """[post]: whether people may leave it within a shift."""
        return np.array([*(post.rotates for post in self.posts), True])

    @cached_property
    def must_stay(self) -> Bools:
        """Whether taking the post means keeping it for the rest of the worker's day."""
        return ~self.rotates & ~self.is_trainee

    @cached_property
    def has_capacities(self) -> bool:
        tests = [*(worker.capacities for worker in self.workers), *self.post_capacities.values()]
        return any(kg is not None for test in tests for kg in test)

    @cached_property
    def uses_jsi(self) -> bool:
        """It takes someone with a capacity, and a post with both a load and its lift ranges."""
        return self.has_capacities and any(p.load_kg and any(p.proportions) for p in self.posts)

    @cached_property
    def load_ratio(self) -> Floats:
        """Load over capacity. It is 0 for a pair that lacks a capacity."""
        return np.pad(np.nan_to_num(self.known_load_ratio), ((0, 0), (0, 1)))

    @cached_property
    def lacks_capacity(self) -> Bools:
        """Whether the JSI is in use, and cannot be worked out for the pair."""
        return np.pad(np.isnan(self.known_load_ratio) & self.uses_jsi, ((0, 0), (0, 1)))

    @cached_property
    def too_heavy(self) -> Bools:
        return self.load_ratio > (self.settings.max_load_ratio or np.inf) + jsi.TOLERANCE

    @cached_property
    def known_load_ratio(self) -> Floats:
        """Without the entry for time off the posts. It is NaN where a capacity is missing."""
        own = np.array([worker.capacities for worker in self.workers], dtype=float)
        factors = np.array([post.capacity_factor for post in self.posts])
        capacities = own[:, None, :] * factors[None, :, None]
        for worker, post in self.post_capacities:
            pair = self.worker_index[worker], self.post_index[post]
            capacities[pair] = self.capacities_at(*pair)
        loads = [post.load_kg or 0 for post in self.posts]
        return jsi.load_ratio(loads, [post.proportions for post in self.posts], capacities)

    def capacities_at(self, worker: int, post: int) -> Floats:
        """The worker's capacity in each lift range, adjusted for the post; NaN where unknown."""
        own = np.array(self.workers[worker].capacities, dtype=float)
        pair = self.workers[worker].code, self.posts[post].code
        tested_here = np.array(self.post_capacities.get(pair, UNTESTED), dtype=float)
        return np.where(np.isnan(tested_here), own * self.posts[post].capacity_factor, tested_here)

    def _for_each_pair(self, value: bool | int) -> np.ndarray:
        return np.full((len(self.workers), len(self.posts) + 1), value)
