"""Someone who uses a running server over HTTP, through its pages and as another system would."""

import html
import re
from collections.abc import Callable, Iterable
from typing import Any, Self

import requests

from rig.programs import wait_for

Json = dict[str, Any]

MARBLE_AREA = "marble-tile-plant"


class Visitor:
    """An answer that is an error raises `requests.HTTPError`, except from `ask`."""

    def __init__(self, url: str) -> None:
        self.url, self.address, self.session = url, "/", requests.Session()
        self.session.trust_env = False
        # A connection that is kept open would fail once after the server has been restarted.
        self.session.headers["Connection"] = "close"

    def ask(self, method: str, address: str, **options: Any) -> requests.Response:
        headers = {"X-CSRFToken": self.session.cookies.get("csrftoken") or ""}
        headers |= options.pop("headers", {})
        return self.session.request(method, self.url + address, headers=headers, **options)

    def page(self, address: str, form: Json | None = None) -> str:
        """`self.address` is where it led."""
        response = self.ask("GET" if form is None else "POST", address, data=form)
        response.raise_for_status()
        self.address = response.url.removeprefix(self.url)
        return html.unescape(response.text)

    def submit(self, address: str, **fields: object) -> str:
        """With the hidden fields of the page."""
        hidden = re.findall(r'type="hidden" name="(\w+)" value="([^"]*)"', self.page(address))
        return self.page(address, dict(hidden) | fields)

    def signed_in(self, name: str, password: str = "demo") -> Self:
        self.submit("/sign-in/", username=name, password=password)
        return self

    def with_a_token(self) -> Self:
        return self.holding(self.new_token())

    def new_token(self) -> str:
        (secret,) = re.findall(r"ergo_[\w-]+", self.submit("/tokens/", name="Rig", access="write"))
        return str(secret)

    def holding(self, secret: str) -> Self:
        self.session.headers["Authorization"] = f"Bearer {secret}"
        return self

    def api(self, address: str, body: Json | None = None, method: str = "", **options: Any) -> Any:
        method = method or ("GET" if body is None else "POST")
        response = self.ask(method, f"/api/v1/{address}", json=body, **options)
        if not response.ok:
            raise requests.HTTPError(response.text[:1000], response=response)
        return response.json() if response.content else None

    def upload(self, area: str, files: Iterable[tuple[str, bytes]], **fields: object) -> Any:
        attached = [("file", file) for file in files]
        return self.api(f"areas/{area}/uploads/", method="POST", files=attached, data=fields)

    def solve(self, **order: object) -> int:
        return int(self.api("runs/", {"area": MARBLE_AREA, "kind": "rotation"} | order)["id"])

    def watch(self, run: int, until: Callable[[Json], object] = lambda run: run["finished"]) -> Any:
        return wait_for(lambda: until(seen := self.api(f"runs/{run}/")) and seen)
