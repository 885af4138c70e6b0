"""Jobs and sweeps on the server."""

import json
import math
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any, ClassVar, Literal, Self, Unpack

import pandas as pd

from ._encode import encode
from ._errors import ConeyardError, WaitTimeoutError, WorkCancelledError, WorkFailedError
from ._frames import results_frame
from ._result import Result
from ._settings import Options, as_body, check_names
from ._transport import Transport

State = Literal["queued", "running", "completed", "failed", "cancelled"]

# Proxies commonly cut off a request that is silent for 30 seconds.
_HOLD_SECONDS = 25.0
_PROGRESS_SECONDS = 0.5


class Work:
    """`info` is the server's description as of the last call; `refresh` and `wait` bring it up to date."""

    _kind: ClassVar[str]

    def __init__(self, transport: Transport, info: dict[str, Any]) -> None:
        self._transport = transport
        self.info = info
        self.id: str = info["id"]
        self._path = f"{self._kind}s/{self.id}"

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {self.id} {self.state}>"

    @property
    def state(self) -> State:
        state: State = self.info["state"]
        return state

    def refresh(self) -> Self:
        self.info = self._transport.json("GET", self._path)
        return self

    def cancel(self) -> Self:
        """Stops the work, unless it has ended. A sweep keeps its finished points."""
        self.info = self._transport.json("POST", f"{self._path}/cancel")
        return self

    def retry(self, **options: Unpack[Options]) -> Self:
        """Queues again what failed, was cancelled or ended as unknown, with these options changed."""
        check_names(options, Options.__optional_keys__)
        body = encode(as_body(options))
        self.info = self._transport.json("POST", f"{self._path}/retry", body=body, repeatable=False)
        return self

    def request(self) -> dict[str, Any]:
        """What was submitted. Its keys are those of the HTTP request."""
        asked: dict[str, Any] = self._transport.json("GET", f"{self._path}/request")
        return asked

    def deliveries(self) -> list[dict[str, Any]]:
        """The webhooks that report it, newest first."""
        page = self._transport.json("GET", "deliveries", query={f"{self._kind}Id": self.id})
        items: list[dict[str, Any]] = page["items"]
        return items

    def delete(self) -> None:
        self._transport.request("DELETE", self._path, repeatable=False)

    def _follow(self, timeout: float | None, every_seconds: float) -> Iterator[None]:
        """Yields after each look at the server, until the work has completed."""
        deadline = math.inf if timeout is None else time.monotonic() + timeout
        title = f"{self._kind} {self.id}"
        while self.state != "completed":
            hold = max(0.0, min(every_seconds, deadline - time.monotonic()))
            try:
                self.info = self._transport.json("GET", self._path, query={"wait": hold}, hold_seconds=hold)
            except ConeyardError as error:
                error.add_note(f"This happened while waiting for {title}.")
                raise
            yield
            state = self.info["state"]
            if state == "failed":
                raise WorkFailedError(f"{title} failed: {self.info['error']}")
            if state == "cancelled":
                raise WorkCancelledError(f"{title} was cancelled")
            if state != "completed" and time.monotonic() >= deadline:
                raise WaitTimeoutError(f"{title} is still {state} after {timeout:g} seconds")

    @contextmanager
    def _cancelled_on_interrupt(self) -> Iterator[None]:
        """For callers that hand no Job or Sweep to the user, who then could not cancel it."""
        try:
            yield
        except KeyboardInterrupt:
            with suppress(ConeyardError):
                self._transport.hasty().request("POST", f"{self._path}/cancel")
            raise


class Job(Work):
    """One problem or portfolio on the server."""

    _kind = "job"

    def wait(self, timeout: float | None = None) -> Self:
        """Returns when the job has completed, and raises if it fails, is cancelled or outlasts `timeout`."""
        for _ in self._follow(timeout, _HOLD_SECONDS):
            pass
        return self

    def result(self, timeout: float | None = None) -> Result:
        """Waits, then fetches the result."""
        self.wait(timeout)
        return Result._read(
            self.info.pop("solution", None) or self._transport.json("GET", f"{self._path}/solution")
        )

    def log(self) -> str:
        """The solver's log so far."""
        return self._transport.request("GET", f"{self._path}/log").text


class Sweep(Work):
    """One template on the server, solved at many points."""

    _kind = "sweep"

    def wait(self, timeout: float | None = None, *, progress: bool | None = None) -> Self:
        """Like `Job.wait`. The progress bar is shown by default in a terminal or a notebook."""
        from tqdm.auto import tqdm

        if progress is None:
            progress = "ipykernel" in sys.modules or bool(sys.stderr and sys.stderr.isatty())
        shown = progress and self.state != "completed"
        counts = self.info["progress"]
        with tqdm(
            desc=self.info["name"],
            total=counts["total"],
            initial=counts["finished"],
            unit="point",
            disable=not shown,
        ) as bar:
            for _ in self._follow(timeout, _PROGRESS_SECONDS if shown else _HOLD_SECONDS):
                counts = self.info["progress"]
                unsolved = counts["finished"] - self.info["statuses"].get("optimal", 0)
                bar.set_postfix_str(f"{unsolved} not optimal" if unsolved else "", refresh=False)
                bar.update(counts["finished"] - bar.n)
        return self

    def results(
        self,
        timeout: float | None = None,
        *,
        include_x: bool = False,
        wait: bool = True,
        progress: bool | None = None,
    ) -> pd.DataFrame:
        """Waits, then gives a row per point. Without `wait`: the points that have finished, in any state."""
        if wait:
            self.wait(timeout, progress=progress)
        query = {"format": "csv", "include": "x" if include_x else None}
        return results_frame(self._transport.request("GET", f"{self._path}/results", query=query).content)

    def result(self, index: int) -> Result:
        """The whole result of one finished point, with its duals."""
        return Result._read(self._transport.json("GET", f"{self._path}/points/{index:d}/solution"))

    def _rows(self) -> Iterator[dict[str, Any]]:
        response = self._transport.request("GET", f"{self._path}/results", query={"include": "x,duals"})
        return (json.loads(line) for line in response.content.splitlines())
