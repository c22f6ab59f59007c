"""Template filters that every page may use."""

from collections.abc import Iterable
from datetime import date, datetime

from django import template
from django.template.defaultfilters import floatformat, yesno
from django.templatetags.static import static
from django.utils import timezone
from django.utils.formats import date_format
from django.utils.translation import gettext

from planning.wording import local_number, moment_name
from solver.findings import listed

register = template.Library()
register.simple_tag(static)


@register.filter
def until(first: date, last: date) -> str:
    """A period, such as “31 May – 6 Jun 2027”."""
    if first == last:
        return date_format(last, "j M Y")
    start = date_format(first, "j M" if first.year == last.year else "j M Y")
    return f"{start} – {date_format(last, 'j M Y')}"


@register.filter
def logged(value: object) -> str:
    """A value from the change log."""
    if isinstance(value, bool):
        return str(yesno(value))
    return (
        "–"
        if value is None
        else local_number(f"{value:.6g}")
        if isinstance(value, float)
        else str(value)
    )


@register.filter
def quoted(titles: Iterable[str]) -> str:
    """Such as “Workers” and “Absences”."""
    return str(listed(f"“{title}”" for title in titles))


@register.filter
def signed(amount: float) -> str:
    """A difference in money, such as “+8.35”."""
    sign = "+" if amount >= 0.005 else "−" if amount <= -0.005 else ""
    return sign + floatformat(abs(amount), "2g")


@register.filter
def clock(moment: datetime) -> str:
    """A time, with its day unless that is today."""
    local = timezone.localtime(moment)
    return f"{local:%H:%M}" if local.date() == timezone.localdate() else moment_name(local)


@register.filter
def translated(stored: str) -> str:
    """Stored words stay as they were written, unless they are some of our own in English."""
    return gettext(stored) if stored else ""


@register.filter
def plural_count(amount: float) -> int:
    """For choosing a message's form. An amount with a fraction takes the plural."""
    return int(amount) if amount == int(amount) else 2
