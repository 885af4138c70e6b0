"""Runs one peer, named on the command line, answering a JSON request per line of standard input."""

import contextlib
import ctypes
import gc
import json
import os
import sys
import time
from importlib import import_module, metadata

from peer import Attempt, Peer
from problem import Json, read_problem

PEERS = {
    "clarabel": ("clarabel_peer", "ClarabelPeer", "clarabel"),
    "scs": ("scs_peer", "ScsPeer", "scs"),
    "highs": ("highs_peer", "HighsPeer", "highspy"),
    "piqp": ("piqp_peer", "PiqpPeer", "piqp"),
}
"""Module, class and distribution."""


class Server:
    peer: Peer

    def __init__(self, name: str) -> None:
        module, class_name, self.distribution = PEERS[name]
        self.peer_class: type[Peer] = getattr(import_module(module), class_name)
        self.attempts: list[Attempt] = []

    def answer(self, request: Json) -> object:
        match request["op"]:
            case "version":
                return metadata.version(self.distribution)
            case "load":
                self.peer = self.peer_class(read_problem(request["file"]))
                return self.peer.variants()
            case "release":
                return self.release()
            case "solve":
                return self.record(
                    [self.quickest(request["variant"], request["timeLimit"], request["turnSeconds"])]
                )[0]
            case "sweep":
                far_end = read_problem(request["farEnd"])
                return self.record(self.peer.sweep(request["variant"], far_end, request["positions"]))
            case "solutions":
                return [attempt.solution() for attempt in self.attempts]
        raise ValueError(f"unknown request {request['op']}")

    def quickest(self, variant: str, time_limit: float, turn_seconds: float) -> Attempt:
        end = time.perf_counter() + turn_seconds
        attempts = [self.peer.solve(variant, time_limit)]
        while time.perf_counter() < end:
            attempts.append(self.peer.solve(variant, time_limit))
        return min(attempts, key=lambda attempt: attempt.seconds)

    def record(self, attempts: list[Attempt]) -> list[Json]:
        self.attempts = attempts
        return [{key: value for key, value in vars(each).items() if key != "solution"} for each in attempts]

    def release(self) -> bool:
        self.attempts = []
        gc.collect()
        # Without glibc there is no malloc_trim, and freed pages may hide part of the next peak.
        with contextlib.suppress(AttributeError, OSError, TypeError):
            ctypes.CDLL(None).malloc_trim(0)
        return True


def main() -> None:
    # Native code prints to standard output, so that goes to standard error and the replies keep the pipe.
    replies = os.fdopen(os.dup(sys.stdout.fileno()), "w")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
    server = Server(sys.argv[1])
    for line in sys.stdin:
        try:
            reply = {"value": server.answer(json.loads(line))}
        except Exception as error:
            reply = {"error": repr(error)}
        print(json.dumps(reply), file=replies, flush=True)


if __name__ == "__main__":
    main()
