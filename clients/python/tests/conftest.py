import json
import socket

import pytest
from servers import EXAMPLES, Proxy, coneyard_up

from coneyard import Client
from coneyard.cvxpy import Coneyard


@pytest.fixture(scope="session")
def url():
    with coneyard_up(workers=1) as server:
        yield server.url


@pytest.fixture(scope="session")
def idle():
    """A server that asks for keys and has no worker, so that work stays queued."""
    with coneyard_up(workers=0, CONEYARD_AUTH="keys") as server:
        server.key = server.create_key()
        yield server


@pytest.fixture(autouse=True)
def default_server(monkeypatch, url):
    monkeypatch.setenv("CONEYARD_URL", url)
    monkeypatch.delenv("CONEYARD_API_KEY", raising=False)


@pytest.fixture
def client(url):
    return Client(url)


@pytest.fixture
def solver(url):
    return Coneyard(url=url)


@pytest.fixture
def proxy(url):
    with Proxy(url) as server:
        yield server
        server.shutdown()


@pytest.fixture
def dead_url():
    """A port that is ours, and refuses connections."""
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        yield f"http://127.0.0.1:{reserved.getsockname()[1]}"


@pytest.fixture
def pow1():
    return json.loads((EXAMPLES / "pow1.json").read_text())
