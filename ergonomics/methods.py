"""The exposure methods that a rotation knows. Everything else works from this list."""

from ergonomics.back_risk import BackRisk
from ergonomics.eaws import Eaws
from ergonomics.jsi import Jsi
from ergonomics.method import Field, Method
from ergonomics.noise import ActionDose, NoiseDose
from ergonomics.ocra_checklist import OcraChecklist
from ergonomics.ocra_index import OcraIndex
from ergonomics.red_time import RedTime
from ergonomics.vibration import Vibration

JSI, RED_TIME = Jsi(), RedTime()

# Unless a plant names its measure, it is the first of these that its data allows.
METHODS: tuple[Method, ...] = (
    JSI,
    BackRisk(),
    OcraIndex(),
    OcraChecklist(),
    Eaws(),
    RED_TIME,
    NoiseDose(),
    ActionDose(),
    Vibration(),
)
# The rest need to know nothing about anyone's body.
BY_POST = tuple(method for method in METHODS if method is not JSI)
BY_NAME = {method.name: method for method in METHODS}


def settings_of(method: Method) -> list[Field]:
    """Its limit, if it has one, and its other settings."""
    return [*filter(None, [method.limit]), *method.settings]


DEFAULT_SETTINGS = {each.name: each.default for method in METHODS for each in settings_of(method)}
