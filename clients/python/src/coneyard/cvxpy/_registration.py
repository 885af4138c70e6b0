"""Makes `solver="CONEYARD"` work, for libraries that take only a solver's name."""

import multiprocessing
import sys
from collections.abc import Callable
from typing import Any

from cvxpy.reductions.solvers.defines import MI_SOLVERS, SOLVER_MAP_CONIC

from .._client import Client
from ._solver import Coneyard


class _SolverName(str):
    """A string that registers the solver wherever it is unpickled, since that imports this module."""

    __slots__ = ()

    def __reduce__(self) -> tuple[Callable[[str], str], tuple[str]]:
        return _SolverName, (str(self),)


CONEYARD: str = _SolverName("CONEYARD")


class _ConeyardByName(Coneyard):
    """Reads CONEYARD_URL and CONEYARD_API_KEY at each solve, so they may be set after the import."""

    def __init__(self) -> None:
        super(Coneyard, self).__init__()
        self._settings = {}

    @property
    def _client(self) -> Client:  # type: ignore[override]
        return Client()


def _register() -> None:
    # It is left out of the lists from which CVXPY chooses, so no problem goes to a server unasked.
    solvers: dict[str, Any] = SOLVER_MAP_CONIC
    solvers[str(CONEYARD)] = _ConeyardByName()
    if CONEYARD not in MI_SOLVERS:
        MI_SOLVERS.append(str(CONEYARD))

    # skfolio notes the installed solvers once, as it is imported.
    known = getattr(sys.modules.get("skfolio.optimization.convex._base"), "INSTALLED_SOLVERS", None)
    if isinstance(known, list) and CONEYARD not in known:
        known.append(str(CONEYARD))

    # joblib's workers start as fresh interpreters. This is what multiprocessing pickles for every child.
    inherited = getattr(multiprocessing.current_process(), "_config", None)
    if isinstance(inherited, dict):
        inherited["coneyard"] = CONEYARD
