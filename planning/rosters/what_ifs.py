"""A roster's what-ifs: more people, another rule set, or one rule lifted."""

from django.utils.translation import gettext as _

from planning.plans.area_planner import Overrides
from planning.rosters import presets
from planning.rosters.terms_columns import RULES
from planning.sheets.table import Tables
from solver.rosters.terms import QUALIFIERS

RULE_LABELS = {column.name: column.label for column in RULES if column.name not in QUALIFIERS}


def described(overrides: Overrides) -> list[str]:
    supposing = overrides.get("supposing", {})
    words = {"people": _("More people: %(people)s"), "rule_set": _("Rules of %(rule_set)s")}
    lifted = (
        _("Without: %(rule)s") % {"rule": RULE_LABELS[name]} for name in overrides.get("lifted", ())
    )
    return [*(words[name] % supposing for name in supposing), *lifted]


def applied(tables: Tables, overrides: Overrides) -> Tables:
    supposing, settings = overrides.get("supposing", {}), tables["settings"][0]
    settings["rule_set"] = supposing.get("rule_set", settings["rule_set"])
    newcomers = [{"worker": f"+{number + 1}"} for number in range(supposing.get("people", 0))]
    rule_sets = presets.rows_named(settings["rule_set"] or "", tables["rule_sets"])
    tables |= {"workers": tables["workers"] + newcomers, "rule_sets": rule_sets}
    lifted = dict.fromkeys(overrides.get("lifted", ()))
    return tables | {
        name: [row | lifted for row in tables[name]]
        for name in ("settings", "rule_sets", "workers")
    }
