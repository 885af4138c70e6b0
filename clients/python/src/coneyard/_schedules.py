"""Schedules on the server, and their runs."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import datetime
from itertools import islice
from typing import Any, Literal, Self, TypedDict, Unpack

from ._encode import encode, plain
from ._errors import WorkCancelledError, WorkFailedError
from ._settings import camel_case, check_names
from ._transport import Transport, segment
from ._work import Job, Sweep

Outcome = Literal["solved", "partial", "unsolved", "failed"]


class ScheduleSettings(TypedDict, total=False):
    time_zone: str
    paused: bool
    overlap: Literal["skip", "allow", "replace"]
    missed_runs: Literal["run_latest", "skip"]
    max_dataset_age_hours: float | None
    max_last_row_age_days: float | None
    on_new_data: Literal["off", "any", "all"]
    static_datasets: Sequence[str]
    start_from: Literal["holdings", "last_solved"]
    start_from_point: int | None
    notify: Mapping[str, Any] | None
    job: Mapping[str, Any]
    sweep: Mapping[str, Any]


class ScheduleChanges(ScheduleSettings, total=False):
    name: str
    cron: str


def schedule_body(changes: Mapping[str, Any]) -> bytes:
    check_names(changes, ScheduleChanges.__optional_keys__)
    # A job or sweep is converted as the whole of a submission is, since its fields' paths decide how.
    return encode(
        {
            camel_case(name): plain(value) if name in ("job", "sweep") else value
            for name, value in changes.items()
        }
    )


def pages(transport: Transport, path: str) -> Iterator[dict[str, Any]]:
    cursor = None
    while True:
        page = transport.json("GET", path, query={"cursor": cursor, "limit": 100})
        yield from page["items"]
        if (cursor := page["nextCursor"]) is None:
            return


@dataclass(frozen=True)
class Run:
    """One firing of a schedule. `outcome` is None until it ends, and `datasets` gives the version of each."""

    id: str
    trigger: Literal["cron", "manual", "data"]
    due_at: datetime
    state: str
    outcome: Outcome | None
    reason: str | None
    datasets: dict[str, int]
    info: dict[str, Any] = field(repr=False, compare=False)
    _transport: Transport = field(repr=False, compare=False)

    @classmethod
    def _read(cls, transport: Transport, info: dict[str, Any]) -> Self:
        datasets = {used["name"]: used["version"] for used in info["datasets"]}
        due_at = datetime.fromisoformat(info["dueAt"])
        return cls(
            info["id"],
            info["trigger"],
            due_at,
            info["state"],
            info["outcome"],
            info["reason"],
            datasets,
            info,
            transport,
        )

    def job(self) -> Job:
        """The job that it started. Raises if it started none."""
        return Job(self._transport, self._started("job"))

    def sweep(self) -> Sweep:
        """The sweep that it started. Raises if it started none."""
        return Sweep(self._transport, self._started("sweep"))

    def wait(self, timeout: float | None = None) -> Self:
        """Gives the run as it has ended, whatever its outcome. Raises only if it outlasts `timeout`."""
        if self.outcome is None and self.state != "deleted":
            with suppress(WorkFailedError, WorkCancelledError):
                (self.job() if self.info["jobId"] else self.sweep()).wait(timeout)
        path = f"schedules/{self.info['scheduleId']}/runs/{self.id}"
        return self._read(self._transport, self._transport.json("GET", path))

    def _started(self, kind: str) -> dict[str, Any]:
        if work_id := self.info[f"{kind}Id"]:
            return self._transport.json("GET", f"{kind}s/{work_id}")
        if self.info["jobId"] or self.info["sweepId"]:
            raise TypeError(f"this schedule does not run a {kind}")
        raise WorkFailedError(f"run {self.id} has no {kind}: {self.reason or self.state}")


class Schedule:
    """`info` is the server's description as of the last call; `refresh` brings it up to date."""

    def __init__(self, transport: Transport, info: dict[str, Any]) -> None:
        self._transport = transport
        self.info = info
        self.id: str = info["id"]
        self._path = f"schedules/{segment(self.id)}"

    def __repr__(self) -> str:
        return f"<Schedule {self.name!r} {self.info['cron']!r}{' paused' if self.info['paused'] else ''}>"

    @property
    def name(self) -> str:
        return str(self.info["name"])

    @property
    def next_due_times(self) -> list[datetime]:
        return [datetime.fromisoformat(time) for time in self.info["nextDueTimes"]]

    def refresh(self) -> Self:
        self.info = self._transport.json("GET", self._path)
        return self

    def update(self, **changes: Unpack[ScheduleChanges]) -> Self:
        """Whatever is left out stays as it is. None turns a guard or `notify` off."""
        self.info = self._transport.json("PATCH", self._path, body=schedule_body(changes))
        return self

    def pause(self) -> Self:
        return self.update(paused=True)

    def resume(self) -> Self:
        return self.update(paused=False)

    def definition(self) -> dict[str, Any]:
        """What it submits, under the key "job" or "sweep"."""
        return self._transport.json("GET", f"{self._path}/definition")

    def run(self) -> Run:
        """Runs it now, even if it is paused. Its guards and its overlap policy apply."""
        return Run._read(
            self._transport, self._transport.json("POST", f"{self._path}/runs", repeatable=False)
        )

    def runs(self, limit: int | None = 20) -> list[Run]:
        """Newest first."""
        return [
            Run._read(self._transport, info)
            for info in islice(pages(self._transport, f"{self._path}/runs"), limit)
        ]

    def latest(self, outcome: Outcome | None = None) -> Run:
        """The latest completed run, which may have solved nothing unless `outcome` is "solved"."""
        return Run._read(
            self._transport, self._transport.json("GET", f"{self._path}/latest", query={"outcome": outcome})
        )

    def delete(self) -> None:
        """Its jobs and sweeps stay."""
        self._transport.request("DELETE", self._path, repeatable=False)
