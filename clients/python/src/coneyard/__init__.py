"""Client for Coneyard, the batch-solve service for conic optimisation."""

from importlib import import_module
from importlib.metadata import version
from types import ModuleType
from typing import TYPE_CHECKING

from ._backtest import Backtest
from ._client import Client
from ._errors import (
    AccessError,
    ApiError,
    ConeyardError,
    InputError,
    NotFoundError,
    UnavailableError,
    WaitTimeoutError,
    WorkCancelledError,
    WorkFailedError,
)
from ._result import Conflict, Dataset, Duals, Result
from ._schedules import Run, Schedule
from ._work import Job, Sweep

__version__ = version("coneyard")

__all__ = [
    "AccessError",
    "ApiError",
    "Backtest",
    "Client",
    "ConeyardError",
    "Conflict",
    "Dataset",
    "Duals",
    "InputError",
    "Job",
    "NotFoundError",
    "Result",
    "Run",
    "Schedule",
    "Sweep",
    "UnavailableError",
    "WaitTimeoutError",
    "WorkCancelledError",
    "WorkFailedError",
]

if TYPE_CHECKING:
    from . import cvxpy as cvxpy
else:

    def __getattr__(name: str) -> ModuleType:
        # CVXPY is optional and slow to import, so it is loaded on first use.
        if name == "cvxpy":
            return import_module(".cvxpy", __name__)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
