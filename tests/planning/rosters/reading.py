"""A roster and a page, in forms that a test can compare."""

import html
import re


def rows(plan):
    plan.refresh_from_db()
    return {
        code: "".join((each or ".")[0] for each in own["shifts"])
        for code, own in plan.content.items()
    }


def words(response):
    return " ".join(html.unescape(re.sub(r"<[^>]+>", " ", response.text)).split())
