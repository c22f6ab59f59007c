"""Charts as lists of SVG shapes, which `web/chart.html` writes out.

Colours and strokes come from the style sheet, by each shape's class.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from django.utils.formats import number_format

_LEFT, _RIGHT, _TOP = 46, 14, 12
_LABEL_WIDTH = 13  # that an upright label needs


@dataclass(frozen=True)
class Scale:
    low: float
    high: float
    whole: bool = False  # ticks only at whole numbers

    @classmethod
    def around(cls, low: float, high: float) -> "Scale":
        """From round number to round number."""
        step = cls(low, high if high > low else low + max(abs(low) / 10, 0.1)).step
        return cls(math.floor(low / step) * step, (math.floor(high / step) + 1) * step)

    @property
    def step(self) -> float:
        span = self.high - self.low
        rough = max(span / 10, 1) if self.whole else max(span, 1e-6) / 6
        power = 10.0 ** math.floor(math.log10(rough))
        return next(each * power for each in (1, 2, 5, 10) if each * power >= rough)

    def ticks(self) -> list[tuple[float, str]]:
        step = self.step
        first, last = math.ceil(self.low / step - 1e-9), math.floor(self.high / step + 1e-9)
        decimals = max(-math.floor(math.log10(step) + 1e-9), 0)
        values = (round(count * step, decimals) for count in range(first, last + 1))
        return [(value, number_format(value, decimals)) for value in values]

    def share(self, value: float) -> float:
        return (value - self.low) / max(self.high - self.low, 1e-9)


class LogScale(Scale):
    """For a quantity above zero whose early values matter as much as its late ones."""

    def ticks(self) -> list[tuple[float, str]]:
        powers = range(math.ceil(math.log10(self.low)), math.floor(math.log10(self.high)) + 1)
        return [(10.0**power, number_format(10.0**power, max(-power, 0))) for power in powers]

    def share(self, value: float) -> float:
        return math.log(max(value, self.low) / self.low) / math.log(self.high / self.low)


@dataclass(frozen=True)
class Shape:
    tag: str
    attributes: dict[str, str]
    text: str = ""
    tip: str = ""


@dataclass
class Chart:
    """With `x_names`, position n along the x axis carries the nth name."""

    title: str
    x: Scale
    y: Scale
    x_label: str = ""
    x_names: Sequence[str] = ()
    width: int = 1120
    height: int = 280
    key: list[tuple[str, str]] = field(default_factory=list)  # classes, and what they stand for
    shapes: list[Shape] = field(default_factory=list)

    def __post_init__(self) -> None:
        room = (self.width - _LEFT - _RIGHT) / max(len(self.x_names), 1)
        longest = max(map(len, self.x_names), default=0)
        upright, named = 7 * longest > room, room >= _LABEL_WIDTH
        self._floor = self.height - (16 + 6 * min(longest, 14) if upright and named else 36)
        for value, text in self.y.ticks():
            y = self._y(value)
            self._add("line", "rule", x1=_LEFT, x2=self.width - _RIGHT, y1=y, y2=y)
            self._add("text", "tick end", text, x=_LEFT - 6, y=y + 4)
        for position, name in enumerate(self.x_names if named else ()):
            self._name(self._x(position), name, upright=upright)
        for value, text in () if self.x_names else self.x.ticks():
            self._name(self._x(value), text, upright=False)
        if self.x_label and not (upright and named):
            self._add("text", "tick middle", self.x_label, x=self.width / 2, y=self.height - 3)

    def bar(self, position: float, value: float, css: str, tip: str) -> None:
        width, top = min(0.7 * (self._x(1) - self._x(0)), 48), self._y(value)
        box = {"x": self._x(position) - width / 2, "width": width, "height": self._floor - top}
        self._add("rect", css, "", tip, y=top, **box)

    def dot(self, position: float, value: float, css: str, tip: str) -> None:
        radius = min(max(0.3 * (self._x(1) - self._x(0)), 1.5), 4)
        self._add("circle", css, tip=tip, cx=self._x(position), cy=self._y(value), r=radius)

    def point(
        self, x: float, y: float, css: str, tip: str, *, radius: float, presses: str = ""
    ) -> None:
        """A click on it presses the button that has the id `presses`."""
        self._add("circle", f"point {css}", tip=tip, cx=self._x(x), cy=self._y(y), r=radius)
        self.shapes[-1].attributes.update({"data-presses": presses} if presses else {})

    def line(self, points: Iterable[tuple[float, float]], css: str, tip: str = "") -> None:
        path = " ".join(f"{self._x(x):.1f},{self._y(y):.1f}" for x, y in points)
        self.shapes.append(Shape("polyline", {"class": f"line {css}", "points": path}, tip=tip))

    def block(self, xs: tuple[float, float], ys: tuple[float, float], css: str, tip: str) -> None:
        # Rounded as they will be written, so that neighbours meet.
        left, right, bottom, top = (round(n, 1) for n in (*map(self._x, xs), *map(self._y, ys)))
        self._add("rect", css, "", tip, x=left, y=top, width=right - left, height=bottom - top)

    def level(self, value: float, label: str, css: str, *, at_left: bool = False) -> None:
        self.line([(self.x.low, value), (self.x.high, value)], css)
        x, side = (_LEFT + 4, "start") if at_left else (self.width - _RIGHT, "end")
        self._add("text", f"note {side} {css}", label, x=x, y=self._y(value) - 5)

    def _name(self, x: float, text: str, *, upright: bool) -> None:
        if upright:
            turned = f"translate({x + 4:.1f} {self._floor + 6}) rotate(-90)"
            self.shapes.append(Shape("text", {"class": "tick end", "transform": turned}, text[:14]))
        else:
            self._add("text", "tick middle", text, x=x, y=self._floor + 16)

    def _add(self, tag: str, css: str, text: str = "", tip: str = "", **numbers: float) -> None:
        attributes = {name: f"{number:.1f}" for name, number in numbers.items()}
        self.shapes.append(Shape(tag, {"class": css, **attributes}, text, tip))

    def _x(self, value: float) -> float:
        return _LEFT + self.x.share(value) * (self.width - _LEFT - _RIGHT)

    def _y(self, value: float) -> float:
        return self._floor - self.y.share(value) * (self._floor - _TOP)
