class ConeyardError(Exception):
    """The base of every error that the client raises."""


class ApiError(ConeyardError):
    """A request was refused. `status` is the HTTP status, or None if it was refused before it was sent."""

    def __init__(
        self,
        message: str,
        *,
        status: int | None = None,
        field: str | None = None,
        line: int | None = None,
        limit: str | None = None,
    ) -> None:
        super().__init__(message)
        self.status = status
        self.field = field
        self.line = line
        self.limit = limit


class InputError(ApiError, ValueError):
    """The input is invalid or too large. `field` or `line` says where, `limit` which setting was passed."""


class AccessError(ApiError):
    """The API key is missing, wrong or read-only."""


class NotFoundError(ApiError):
    """There is no such job, sweep, point or dataset in the key's project."""


class UnavailableError(ConeyardError):
    """The server stayed unreachable or busy. A submission can be repeated with its `idempotency_key`."""

    def __init__(self, message: str, *, idempotency_key: str | None = None) -> None:
        super().__init__(message)
        self.idempotency_key = idempotency_key


class WorkFailedError(ConeyardError):
    """A job or sweep failed. An infeasible or unbounded problem is a result, not a failure."""


class WorkCancelledError(ConeyardError):
    """A job or sweep was cancelled."""


class WaitTimeoutError(ConeyardError, TimeoutError):
    """A job or sweep did not end in time. It goes on, and can be waited for again."""
