"""Ways in which a service says no. Pages and the API show the message as it is."""


class RefusedError(Exception):
    """The request makes sense, but cannot be carried out as things stand."""

    code = "refused"


class StaleError(RefusedError):
    """Someone else changed the thing since it was read."""

    code = "stale"


class TooFastError(Exception):
    code = "throttled"

    def __init__(self, message: str, wait: int) -> None:
        super().__init__(message)
        self.wait = wait  # seconds
