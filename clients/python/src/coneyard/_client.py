import os
import uuid
from collections.abc import Iterable, Mapping
from itertools import islice
from pathlib import Path
from typing import Any, Literal, Unpack

import pandas as pd

from ._accounts import account_list
from ._encode import encode
from ._errors import InputError
from ._frames import dataset_frame, values_frame
from ._result import Dataset, Result
from ._schedules import Schedule, ScheduleSettings, pages, schedule_body
from ._settings import Settings, as_body, as_query, check_names
from ._transport import Transport, segment
from ._uploads import TableOptions, Tables, upload_arguments
from ._work import Job, Sweep

Document = Mapping[str, Any]
File = str | os.PathLike[str] | bytes

DEFAULT_URL = "http://127.0.0.1:8080"
MAX_BULK_JOBS = 1000


class Client:
    """A Coneyard server. It may be shared between threads and pickled, and needs no closing.

    `url` and `api_key` default to CONEYARD_URL and CONEYARD_API_KEY. `timeout` is the longest silence within
    one request, and `retry_seconds` how long a request is repeated while the server is unreachable or busy.
    """

    def __init__(
        self,
        url: str | None = None,
        api_key: str | None = None,
        *,
        timeout: float = 120,
        retry_seconds: float = 30,
    ) -> None:
        url = (url or os.environ.get("CONEYARD_URL") or DEFAULT_URL).strip().rstrip("/")
        api_key = (api_key or os.environ.get("CONEYARD_API_KEY", "")).strip()
        self._transport = Transport(url, api_key or None, timeout, retry_seconds)

    def __repr__(self) -> str:
        return f"Client({self.url!r})"

    @property
    def url(self) -> str:
        return self._transport.url

    def submit(
        self,
        problem: Document | File | None = None,
        *,
        portfolio: Document | None = None,
        **settings: Unpack[Settings],
    ) -> Job:
        """Queues a problem (a dict, or the path or bytes of a file in any format) or a portfolio."""
        return Job(self._transport, self._post("jobs", problem, {"portfolio": portfolio}, settings))

    def submit_many(self, requests: Iterable[Document], **settings: Unpack[Settings]) -> list[Job]:
        """Queues many jobs, each a dict with a `problem` or a `portfolio`. The settings apply to each.

        They are sent a thousand to a request, and each request is accepted whole or not at all.
        """
        check_names(settings)
        key = settings.get("idempotency_key") or str(uuid.uuid4())
        remaining = iter(requests)
        jobs: list[Job] = []
        while group := list(islice(remaining, MAX_BULK_JOBS)):
            reply = self._transport.json(
                "POST",
                "jobs/bulk",
                query=as_query(settings),
                body=encode({"jobs": group}),
                idempotency_key=f"{key} {len(jobs)}",
            )
            jobs += [Job(self._transport, info) for info in reply["items"]]
        return jobs

    def solve(
        self,
        problem: Document | File | None = None,
        *,
        portfolio: Document | None = None,
        **settings: Unpack[Settings],
    ) -> Result:
        """Submits and waits. Ctrl-C cancels the job."""
        job = self._start(problem, portfolio, settings)
        with job._cancelled_on_interrupt():
            return job.result()

    def sweep(
        self,
        problem: Document | File | None = None,
        *,
        portfolio: Document | None = None,
        grid: Document | None = None,
        points: Iterable[Mapping[str, Any]] | pd.DataFrame | None = None,
        accounts: Iterable[Document] | Document | pd.DataFrame | None = None,
        account_parameters: pd.DataFrame | None = None,
        keep: Literal["summary", "x", "duals"] | None = None,
        **settings: Unpack[Settings],
    ) -> Sweep:
        """Queues a template, for a `grid`, `points` or `accounts`. A file holds the whole sweep."""
        if isinstance(points, pd.DataFrame) and not points.columns.is_unique:
            raise InputError("points: two columns have the same name", field="points")
        if isinstance(accounts, pd.DataFrame):
            accounts = account_list(accounts, account_parameters)
        elif account_parameters is not None:
            raise TypeError("account_parameters needs accounts as a DataFrame")
        rows = points.to_dict("records") if isinstance(points, pd.DataFrame) else points
        parts = {"portfolio": portfolio, "grid": grid, "points": rows, "accounts": accounts, "keep": keep}
        return Sweep(self._transport, self._post("sweeps", problem, parts, settings))

    def storage(self) -> dict[str, int | None]:
        """In bytes: the project's `jobs`, `sweeps` and `datasets`, their sum `used`, and its `limit`."""
        info = self._transport.json("GET", "storage")
        return {name.removesuffix("Bytes"): value for name, value in info.items()}

    def get_job(self, id: str) -> Job:
        return Job(self._transport, self._transport.json("GET", f"jobs/{segment(str(id))}"))

    def get_sweep(self, id: str) -> Sweep:
        return Sweep(self._transport, self._transport.json("GET", f"sweeps/{segment(str(id))}"))

    def upload_dataset(self, name: str, table: Tables, **options: Unpack[TableOptions]) -> Dataset:
        """Adds a version, from a DataFrame or a Series, from a file, or from several files as one table.

        Prices and returns have a row per date. With `kind="values"` there is a row per ticker.
        """
        arguments = upload_arguments(table, options)
        return Dataset._read(self._transport.json("PUT", f"datasets/{segment(name)}", **arguments))

    def append_to_dataset(self, name: str, table: Tables, **options: Unpack[TableOptions]) -> Dataset:
        """Adds a version that holds the newest one's rows and these."""
        arguments = upload_arguments(table, {"kind": self.get_dataset(name).kind, **options})
        return Dataset._read(self._transport.json("POST", f"datasets/{segment(name)}/rows", **arguments))

    def get_dataset(self, name: str, version: int | None = None) -> Dataset:
        return Dataset._read(
            self._transport.json("GET", f"datasets/{segment(name)}", query={"version": version})
        )

    def list_datasets(self) -> list[Dataset]:
        """The newest version of each."""
        return [Dataset._read(info) for info in pages(self._transport, "datasets")]

    def download_dataset(self, name: str, version: int | None = None) -> pd.DataFrame:
        """The table as the server read it, by default in its newest version."""
        path = f"datasets/{segment(name)}"
        info = self._transport.json("GET", path, query={"version": version})
        content = self._transport.request(
            "GET", f"{path}/content", query={"version": info["version"]}
        ).content
        if info["kind"] == "values":
            return values_frame(content, info["assets"], info["columns"])
        return dataset_frame(content, info["assets"])

    def delete_dataset(self, name: str, version: int | None = None) -> None:
        """Deletes one version, or by default all."""
        self._transport.request(
            "DELETE", f"datasets/{segment(name)}", query={"version": version}, repeatable=False
        )

    def create_schedule(self, name: str, cron: str, **settings: Unpack[ScheduleSettings]) -> Schedule:
        """Schedules a `job` or a `sweep`, each a dict as the HTTP API takes it."""
        body = schedule_body({"name": name, "cron": cron, **settings})
        return Schedule(
            self._transport, self._transport.json("POST", "schedules", body=body, repeatable=False)
        )

    def get_schedule(self, name: str) -> Schedule:
        """By its name or its id."""
        return Schedule(self._transport, self._transport.json("GET", f"schedules/{segment(name)}"))

    def list_schedules(self) -> list[Schedule]:
        return [Schedule(self._transport, info) for info in pages(self._transport, "schedules")]

    def _start(self, problem: Document | File | None, portfolio: Document | None, settings: Settings) -> Job:
        """Like `submit`, for a caller that wants the result next: a quick job comes back with it."""
        return Job(
            self._transport, self._post("jobs", problem, {"portfolio": portfolio}, settings, wait=True)
        )

    def _post(
        self,
        path: str,
        problem: Document | File | None,
        parts: Document,
        settings: Settings,
        *,
        wait: bool = False,
    ) -> dict[str, Any]:
        check_names(settings)
        given = {name: part for name, part in parts.items() if part is not None}
        query = None
        if problem is None:
            if "portfolio" not in given:
                raise TypeError("give a problem or a portfolio")
            body = encode({**given, **as_body(settings)})
        elif isinstance(problem, Mapping):
            body = encode({"problem": problem, **given, **as_body(settings)})
        else:
            body, query = _read(problem, "a dict"), as_query(settings)
            if given:
                raise TypeError(f"a file is sent as it is, so {next(iter(given))} cannot be added to it")
        key = settings.get("idempotency_key")
        key = str(uuid.uuid4()) if key is None else key
        if wait:
            return self._transport.submit_and_wait(path, body, query=query, idempotency_key=key)
        return self._transport.json("POST", path, query=query, body=body, idempotency_key=key)


def _read(file: object, alternative: str) -> bytes:
    if isinstance(file, bytes):
        return file
    if isinstance(file, str | os.PathLike):
        return Path(file).expanduser().read_bytes()
    is_cvxpy = type(file).__module__.startswith("cvxpy.")
    hint = "; CVXPY problems go through coneyard.cvxpy" if is_cvxpy else ""
    raise TypeError(f"expected {alternative}, a path or bytes, not {type(file).__name__}{hint}")
