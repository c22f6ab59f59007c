"""Numba settings and random numbers for the search kernels.

Kernels release the GIL, so that threads use every core, and they never allocate. That lets
them run without reference counting, which would otherwise cost more than the moves do.
"""

import hashlib
import inspect
import math
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.extending import register_jitable
from numpy.typing import NDArray

import ergonomics

F = TypeVar("F", bound=Callable[..., Any])
Dice = NDArray[np.uint64]

_OPTIONS: dict[str, Any] = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


def kernel(function: F) -> F:
    """Compile a function that Python calls, and keep the machine code on disk.

    Numba keeps it beside the source, or in the user's cache folder if that is read-only.
    """
    # Numba notices changes to the kernel's own file only, and not to the helpers that it calls.
    function.__qualname__ += "_" + _source_digest(Path(inspect.getfile(function)).parent)
    try:
        return cast(F, numba.njit(nogil=True, cache=True, **_OPTIONS)(function))
    except RuntimeError:  # nowhere to write: compile on every start instead
        return cast(F, numba.njit(nogil=True, **_OPTIONS)(function))


def helper(function: F) -> F:
    """Compile a function that only other compiled functions call."""
    return cast(F, numba.njit(no_cpython_wrapper=True, **_OPTIONS)(function))


def inlined(function: F) -> F:
    """A helper in the innermost loop, where passing it the arrays would cost too much."""
    return cast(F, numba.njit(no_cpython_wrapper=True, forceinline=True, **_OPTIONS)(function))


def summing(function: F) -> F:
    """A helper whose additions may be done in any order, and so several at a time."""
    freedoms = {"reassoc", "nsz", "nnan", "contract"}
    return cast(F, numba.njit(no_cpython_wrapper=True, fastmath=freedoms, **_OPTIONS)(function))


def also_compiled(*functions: Callable[..., Any]) -> None:
    """Let kernels call plain functions, so that a formula is written once."""
    for function in functions:
        register_jitable(forceinline=True, **_OPTIONS)(function)


@cache
def _source_digest(folder: Path) -> str:
    """Of a planner's kernels, and of the formulas that they may call."""
    own = [path.read_bytes() for path in [Path(__file__), *sorted(folder.glob("*.py"))]]
    formulas = [path.read_bytes() for path in sorted(Path(ergonomics.__file__).parent.glob("*.py"))]
    compiled = [source for source in own if b"NamedTuple" in source or b"compile" in source]
    return hashlib.sha256(b"".join(compiled + formulas)).hexdigest()[:10]


def new_dice(*seeds: int) -> Dice:
    """The state of a random number generator, padded to keep threads off one cache line."""
    entropy = [seed % 2**64 for seed in seeds]
    return np.random.SeedSequence(entropy).generate_state(16, np.uint64).astype(np.uint64)


def drawn_between(random: np.random.Generator, least: float, most: float) -> float:
    """On a log scale. No one setting suits every problem, so each round draws its own."""
    return math.exp(random.uniform(math.log(least), math.log(most)))


@inlined
def _roll(dice: Dice) -> np.uint64:
    """32 random bits: the upper half of a 64-bit linear congruential generator."""
    dice[0] = dice[0] * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    bits: np.uint64 = dice[0] >> np.uint64(32)
    return bits


@inlined
def below(dice: Dice, count: int) -> int:
    """A random whole number from 0 to `count` - 1."""
    return int(np.int64((_roll(dice) * np.uint64(count)) >> np.uint64(32)))


@inlined
def accepts(dice: Dice, rise: float, temperature: float) -> bool:
    """The Metropolis rule: take every gain, and a rise in cost with falling probability."""
    if rise <= 0:
        return True
    return rise < 16 * temperature and float(_roll(dice)) < math.exp(-rise / temperature) * 2.0**32


@inlined
def tolerance(dice: Dice, temperature: float) -> float:
    """The highest rise in cost to accept: the Metropolis rule, drawn before the move is weighed."""
    return -temperature * math.log((float(_roll(dice)) + 1) * 2.0**-32)
