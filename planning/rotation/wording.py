"""An exposure method's figures, in the reader's language."""

from collections.abc import Iterable

from django.template.defaultfilters import floatformat
from django.utils.translation import gettext as _

from ergonomics.method import Method, Sentence, Values, Zone
from ergonomics.red_time import COLOURS
from planning.wording import filled
from solver.rotation.hazards import Verdict


def said(sentence: Sentence) -> str:
    return filled(_(sentence.template), sentence.values)


def amount(method: Method, value: float) -> str:
    """Such as “63%”."""
    return filled(*method.text(value))


def precise_decimals(method: Method) -> int:
    """One more where there are any, for comparing values that differ little."""
    return method.decimals + bool(method.decimals)


def precisely(method: Method, value: float) -> str:
    return floatformat(value, precise_decimals(method)) + method.unit


def limit_text(method: Method, limit: float) -> str:
    return filled("%(limit)g", {"limit": round(limit, 2)}) + method.unit


def brief(method: Method, value: float) -> str:
    """Such as “OCRA 2.40”."""
    if method.words.brief:
        return said(Sentence(method.words.brief, {"value": value}))
    return f"{_(method.words.title)} {amount(method, value)}"


def reading(method: Method, value: float) -> str:
    """Such as “an OCRA index of 2.40”."""
    return said(Sentence(method.words.reading, {"value": value}))


def source(method: Method, settings: Values) -> str:
    values = {
        each.name: _(each.options[settings[each.name]]) if each.options else settings[each.name]
        for each in method.settings
    }
    return said(Sentence(method.words.source, values))


def cause(verdict: Verdict) -> str:
    """What has that colour: a region of the body, or a method with its value for a whole shift."""
    if verdict.value is None:
        return _(verdict.method.parts[verdict.part])
    return brief(verdict.method, verdict.value)


def coloured(zone: Zone, causes: Iterable[str]) -> str:
    """Such as “Red: Back, REBA”."""
    return f"{_(COLOURS[zone])}: {', '.join(causes)}"
