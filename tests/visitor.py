"""Someone who uses a running server over HTTP, as another system would."""

import html
import json
import re
from urllib.parse import urlencode
from urllib.request import HTTPCookieProcessor, ProxyHandler, Request, build_opener

from tests.programs import wait_for

MARBLE_AREA = "marble-tile-plant"


class Visitor:
    def __init__(self, url):
        self.url, self.token = url, None
        self.opener = build_opener(ProxyHandler({}), HTTPCookieProcessor())

    def page(self, address, form=None):
        with self.opener.open(self.url + address, form and urlencode(form).encode()) as response:
            return html.unescape(response.read().decode())

    def submit(self, address, **fields):
        token = re.search(r'name="csrfmiddlewaretoken" value="(\w+)"', self.page(address))[1]
        return self.page(address, fields | {"csrfmiddlewaretoken": token})

    def as_demo_planner(self):
        self.submit("/sign-in/", username="planner", password="demo")
        page = self.submit("/tokens/", name="test", access="write")
        self.token = re.search(r"ergo_[\w-]+", page)[0]
        return self

    def api(self, address, body=None):
        headers = {"Authorization": f"Bearer {self.token}", "Content-Type": "application/json"}
        data = None if body is None else json.dumps(body).encode()
        with self.opener.open(Request(f"{self.url}/api/v1/{address}", data, headers)) as response:
            return json.load(response)

    def solve(self, **order):
        return self.api("runs/", {"area": MARBLE_AREA, "kind": "rotation"} | order)["id"]

    def watch(self, run, until=lambda run: run["finished"]):
        return wait_for(lambda: until(seen := self.api(f"runs/{run}/")) and seen)
