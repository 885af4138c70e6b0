"""Plain HTTP to this machine, where the time that httpx takes over a request shows beside a small solve."""

import http.client
import os
import selectors
from collections import deque
from collections.abc import Mapping
from functools import cache

import httpx

_MOST_IDLE = 20


class _Connection(http.client.HTTPConnection):
    def is_usable(self) -> bool:
        """An idle connection that can be read has been closed by the server."""
        if self.sock is None:
            return False
        with getattr(selectors, "PollSelector", selectors.SelectSelector)() as selector:
            selector.register(self.sock, selectors.EVENT_READ)
            return not selector.select(0)

    def __del__(self) -> None:
        self.close()


@cache
def _idle(process_id: int, host: str, port: int | None) -> deque[_Connection]:
    """One pool for each process, since a forked child must not share its parent's sockets."""
    return deque(maxlen=_MOST_IDLE)


def _connect(idle: deque[_Connection], address: httpx.URL, timeout: float) -> _Connection:
    try:
        while not (connection := idle.pop()).is_usable():
            connection.close()
    except IndexError:
        connection = _Connection(address.host, address.port or http.client.HTTP_PORT, timeout)
        try:
            connection.connect()
        except OSError as error:
            raise httpx.ConnectError(str(error)) from error
    connection.sock.settimeout(timeout)
    return connection


def post(address: httpx.URL, headers: Mapping[str, str], body: bytes, timeout: float) -> httpx.Response:
    """Answers and fails as httpx would."""
    idle = _idle(os.getpid(), address.host, address.port)
    connection = _connect(idle, address, timeout)
    try:
        connection.request("POST", address.raw_path.decode(), body, dict(headers))
        reply = connection.getresponse()
        response = httpx.Response(reply.status, headers=reply.getheaders(), content=reply.read())
    except BaseException as error:
        connection.close()
        if isinstance(error, OSError | http.client.HTTPException):
            raise httpx.NetworkError(str(error) or type(error).__name__) from error
        raise
    idle.append(connection)
    return response
