"""What each peer provides. `protocol.ts` in ../compare describes the messages."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass

from problem import Json, Problem

TOLERANCE = 1e-8


@dataclass
class Attempt:
    seconds: float
    iterations: int
    status: str
    """In Coneyard's terms."""
    accurate: bool
    """Whether the solver says it reached the full tolerance."""
    ending: str
    """In the solver's own terms."""
    solution: Callable[[], Json]


class Peer(ABC):
    """Holds one problem, already in the solver's own form, so that converting it is never timed."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem

    @abstractmethod
    def variants(self) -> list[str]:
        """The configurations worth trying. None if the solver cannot take the problem."""

    @abstractmethod
    def solve(self, variant: str, time_limit: float) -> Attempt: ...

    def sweep(self, variant: str, far_end: Problem, positions: list[float]) -> list[Attempt]:
        """Solves the problems at these positions between this one, at 0, and `far_end`, at 1."""
        raise NotImplementedError
