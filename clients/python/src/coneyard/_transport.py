"""HTTP, with retries."""

import atexit
import logging
import os
import random
import time
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cache, lru_cache, partial
from typing import Any
from urllib.parse import quote

import httpx

from . import _loopback
from ._errors import AccessError, ApiError, ConeyardError, InputError, NotFoundError, UnavailableError

_LOGGER = logging.getLogger("coneyard")
_FIRST_PAUSE_SECONDS = 0.25
_LONGEST_PAUSE_SECONDS = 8.0
_CONNECT_SECONDS = 10.0
_INTERRUPT_SECONDS = 5.0
# Beside a longer solve or a larger upload, two more round trips do not matter.
_QUICK_SECONDS = 1
_LARGEST_QUICK_BYTES = 2**20
_PASSING_STATUSES = {408, 429, 502, 503, 504}
_LOOPBACK = {"localhost", "127.0.0.1", "::1"}
_REFUSALS: dict[int, type[ApiError]] = {
    **dict.fromkeys([400, 413, 415, 422], InputError),
    **dict.fromkeys([401, 403], AccessError),
    404: NotFoundError,
}


@cache
def _connections(process_id: int, use_proxy: bool) -> httpx.Client:
    """One pool for each process, since a forked child must not share its parent's sockets."""
    limits = httpx.Limits(max_connections=None, max_keepalive_connections=20)
    # Given a transport, httpx ignores the environment's proxies.
    pool = httpx.Client(limits=limits, transport=None if use_proxy else httpx.HTTPTransport(limits=limits))
    atexit.register(pool.close)
    return pool


@lru_cache(maxsize=64)
def _address(url: str) -> httpx.URL:
    """Parsing is slow enough to show beside a small solve."""
    return httpx.URL(url)


def segment(name: str) -> str:
    """A name or an id as one segment of a path."""
    if not name.strip("."):
        raise InputError(f"{name!r} is not a name or an id")
    return quote(name, safe="")


@dataclass(frozen=True)
class Transport:
    url: str
    api_key: str | None = field(repr=False)
    timeout: float
    retry_seconds: float

    def __post_init__(self) -> None:
        try:
            address = httpx.URL(self.url)
        except httpx.InvalidURL:
            address = httpx.URL()
        if address.scheme not in ("http", "https") or not address.host or address.query:
            raise InputError(
                f"url: expected one such as http://localhost:8080, not {self.url!r}", field="url"
            )
        if self.api_key:
            _check_header("api_key", self.api_key)

    def json(self, method: str, path: str, **arguments: Any) -> dict[str, Any]:
        response = self.request(method, path, **arguments)
        document = _document(response)
        if not document:
            raise ApiError(f"{self.url} does not answer as Coneyard does", status=response.status_code)
        return document

    def submit_and_wait(self, path: str, body: bytes, **arguments: Any) -> dict[str, Any]:
        """Has the server hold its answer a moment, so that a quick job's solution comes with it."""
        if len(body) > _LARGEST_QUICK_BYTES:
            return self.json("POST", path, body=body, **arguments)
        try:
            return self.json("POST", path, body=body, prefer_wait=_QUICK_SECONDS, **arguments)
        except KeyboardInterrupt:
            # The job's id has not arrived. The same idempotency key gives it.
            with suppress(ConeyardError):
                job = self.hasty().json("POST", path, body=body, **arguments)
                self.hasty().request("POST", f"{path}/{job['id']}/cancel")
            raise

    def hasty(self) -> "Transport":
        """For tidying up after Ctrl-C, which must not take long."""
        return replace(self, timeout=_INTERRUPT_SECONDS, retry_seconds=0)

    def request(
        self,
        method: str,
        path: str,
        *,
        query: Mapping[str, Any] | None = None,
        body: bytes | None = None,
        content_type: str = "application/octet-stream",
        idempotency_key: str | None = None,
        hold_seconds: float = 0,
        prefer_wait: int = 0,
        repeatable: bool = True,
    ) -> httpx.Response:
        """A request that is not `repeatable` is sent again only if it is known to have had no effect."""
        address = _address(f"{self.url}/v1/{path}")
        if parameters := {key: value for key, value in (query or {}).items() if value is not None}:
            address = address.copy_with(params=parameters)
        headers = self._headers(None if body is None else content_type, idempotency_key)
        if prefer_wait:
            headers["prefer"] = f"wait={prefer_wait}"
        send = self._sender(method, address, headers, body, self.timeout + hold_seconds + prefer_wait)
        deadline = None
        pause = _FIRST_PAUSE_SECONDS
        while True:
            cause = None
            asked_pause = 0.0
            try:
                response = send()
            except httpx.RequestError as error:
                cause = error
                trouble = f"no answer from {self.url} ({str(error) or type(error).__name__})"
                had_no_effect = isinstance(error, httpx.ConnectError | httpx.ConnectTimeout)
            else:
                if response.is_success:
                    return response
                refusal = self._refusal(response)
                if response.status_code not in _PASSING_STATUSES:
                    raise refusal
                trouble, had_no_effect = str(refusal), response.status_code == 429
                retry_after = response.headers.get("retry-after", "")
                asked_pause = float(retry_after) if retry_after.isdecimal() else 0.0

            now = time.monotonic()
            is_first = deadline is None
            deadline = deadline or now + self.retry_seconds
            if now + asked_pause >= deadline or not (repeatable or had_no_effect):
                raise UnavailableError(trouble, idempotency_key=idempotency_key) from cause
            if is_first:
                _LOGGER.warning("Coneyard: %s; trying for %g more seconds", trouble, self.retry_seconds)
            time.sleep(min(asked_pause + pause * random.uniform(0.5, 1), deadline - now))
            pause = min(2 * pause, _LONGEST_PAUSE_SECONDS)

    def _sender(
        self, method: str, address: httpx.URL, headers: Mapping[str, str], body: bytes | None, seconds: float
    ) -> Callable[[], httpx.Response]:
        is_local = address.host in _LOOPBACK
        if body and "prefer" in headers and is_local and address.scheme == "http" and not address.userinfo:
            return partial(_loopback.post, address, headers, body, seconds)
        pool = _connections(os.getpid(), not is_local)
        timeout = httpx.Timeout(seconds, connect=min(self.timeout, _CONNECT_SECONDS))
        request = pool.build_request(method, address, content=body, headers=headers, timeout=timeout)
        return partial(pool.send, request)

    def _headers(self, content_type: str | None, idempotency_key: str | None) -> dict[str, str]:
        headers = {"user-agent": "coneyard-python"}
        if self.api_key:
            headers["authorization"] = f"Bearer {self.api_key}"
        if content_type is not None:
            # The server tells formats, and gzip, by their content.
            headers["content-type"] = content_type
        if idempotency_key is not None:
            _check_header("idempotency_key", idempotency_key)
            headers["idempotency-key"] = idempotency_key
        return headers

    def _refusal(self, response: httpx.Response) -> ApiError:
        status = response.status_code
        details = _document(response)
        message = str(details.get("detail") or f"{self.url} answered {status} {response.reason_phrase}")
        if response.has_redirect_location:
            message += f", pointing to {response.headers['location']}"
        if status == 401 and not self.api_key:
            message = "the server needs an API key: pass api_key, or set CONEYARD_API_KEY"
        where = {key: details.get(key) for key in ("field", "line", "limit")}
        return _REFUSALS.get(status, ApiError)(message, status=status, **where)


def _check_header(name: str, value: str) -> None:
    # The value may be a secret, so the message leaves it out.
    if not (value and value.isascii() and value.isprintable() and value == value.strip()):
        raise InputError(f"{name}: expected printable ASCII with no space at either end", field=name)


def _document(response: httpx.Response) -> dict[str, Any]:
    try:
        document = response.json()
    except ValueError:
        return {}
    return document if isinstance(document, dict) else {}
