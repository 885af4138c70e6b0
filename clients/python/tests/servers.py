"""Real servers on loopback, and a proxy that makes the way to them unreliable."""

import http.client
import os
import re
import subprocess
import tempfile
import threading
import time
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from types import SimpleNamespace

ROOT = Path(__file__).resolve().parents[3]
EXAMPLES = ROOT / "examples"
COMMAND = ["node", str(ROOT / "dist" / "cli.js")]
PATIENCE_SECONDS = 180


def environment(**settings):
    foreign = ("CONEYARD_", "DATABASE_URL", "REDIS_URL")
    return {name: value for name, value in os.environ.items() if not name.startswith(foreign)} | settings


def until(condition):
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not (value := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.05)
    return value


@contextmanager
def coneyard_up(workers, **settings):
    with tempfile.TemporaryDirectory() as folder:
        # Under root, Postgres runs as another user.
        Path(folder).chmod(0o755)
        data, log = Path(folder, "data"), Path(folder, "log")
        arguments = ["up", "--port", "0", "--workers", str(workers), "--data-dir", data]
        with log.open("w") as output:
            process = subprocess.Popen(
                [*COMMAND, *arguments], stdout=output, stderr=output, env=environment(**settings)
            )

        def address():
            assert process.poll() is None, log.read_text()
            return re.search(r"running at (http://\S+)\s", log.read_text())

        def create_key(*flags):
            arguments = ["key", "create", "tests", "--data-dir", data, *flags]
            return subprocess.check_output([*COMMAND, *arguments], env=environment(), text=True).strip()

        try:
            yield SimpleNamespace(url=until(address)[1], create_key=create_key)
        finally:
            process.terminate()
            process.wait(PATIENCE_SECONDS)


class Proxy(ThreadingHTTPServer):
    """Passes requests on. Each of `faults` spoils one: "lose" or "cut" its answer, or (status, headers)."""

    def __init__(self, target):
        super().__init__(("127.0.0.1", 0), Relay)
        self.target = target.removeprefix("http://")
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.faults = []
        self.requests = []
        threading.Thread(target=self.serve_forever, args=(0.05,), daemon=True).start()

    def posts(self):
        return [request for request in self.requests if request.method == "POST"]


class Relay(BaseHTTPRequestHandler):
    def relay(self):
        body = self.rfile.read(int(self.headers.get("content-length", 0)))
        seen = SimpleNamespace(method=self.command, path=self.path, headers=self.headers, at=time.monotonic())
        self.server.requests.append(seen)
        fault = self.server.faults.pop(0) if self.server.faults else None
        if isinstance(fault, tuple):
            self.answer(*fault, b"<html>Not Coneyard</html>")
            return
        connection = http.client.HTTPConnection(self.server.target)
        connection.request(self.command, self.path, body, dict(self.headers))
        response = connection.getresponse()
        content = response.read()
        connection.close()
        if fault != "lose":
            self.answer(response.status, {}, content, len(content) // 2 if fault == "cut" else None)

    def answer(self, status, headers, content, sent=None):
        self.send_response(status)
        for name, value in {**headers, "content-length": len(content)}.items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(content[:sent])

    def log_message(self, *arguments):
        pass

    do_GET = do_POST = do_PUT = do_DELETE = relay
