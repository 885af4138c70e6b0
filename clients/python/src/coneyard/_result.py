"""What the server reports, as typed values."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal, Self

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ._backtest import Backtest

Vector = NDArray[np.float64]
Status = Literal["optimal", "prim_infeas_cer", "dual_infeas_cer", "unknown"]
Termination = Literal[
    "converged",
    "reduced_accuracy",
    "iteration_limit",
    "time_limit",
    "stalled",
    "cancelled",
    "integer_infeasible",
]


def _vector(values: list[float]) -> Vector:
    return np.array(values, dtype=np.float64)


@dataclass(frozen=True, eq=False)
class Duals:
    """Multipliers y, r, w with c + Qx = A'y + r + F'w."""

    constraints: Vector
    variables: Vector
    conic: Vector


@dataclass(frozen=True)
class Conflict:
    """A constraint, bound or cone that has a share in an infeasibility."""

    kind: Literal["constraint", "variable", "cone"]
    index: int
    name: str
    side: Literal["lower", "upper"] | None
    weight: float


@dataclass(frozen=True, eq=False)
class Result:
    """The outcome of one solve. Look at `status` first: `x` is a solution only if it is "optimal".

    With integer variables there are no `duals`, no integer point is better than `bound`, and an `x` that
    comes with the status "unknown" is the best feasible point found.
    """

    status: Status
    termination: Termination
    primal_objective: float | None
    dual_objective: float | None
    x: Vector | None = field(repr=False)
    duals: Duals | None = field(repr=False)
    residuals: dict[str, float | None] = field(repr=False)
    iterations: int
    solve_seconds: float
    conflicts: tuple[Conflict, ...] = field(repr=False)
    portfolio: dict[str, Any] | None = field(repr=False)
    notes: tuple[str, ...] = field(default=(), repr=False)
    bound: float | None = field(default=None, repr=False)
    nodes: int | None = field(default=None, repr=False)
    infeasibility: dict[str, Any] | None = field(default=None, repr=False)
    backtest: Backtest | None = field(default=None, repr=False)

    @property
    def weights(self) -> "pd.Series[float] | None":
        """An optimal portfolio's weights by ticker."""
        return pd.Series(self.portfolio["weights"], dtype=float, name="weight") if self.portfolio else None

    @property
    def trades(self) -> "pd.Series[float] | None":
        """What to buy and, negative, to sell, in the unit of the holdings."""
        trades = (self.portfolio or {}).get("trades")
        return None if trades is None else pd.Series(trades, dtype=float, name="trade")

    @classmethod
    def _read(cls, document: Mapping[str, Any]) -> Self:
        x, duals = document.get("x"), document.get("duals")
        return cls(
            status=document["status"],
            termination=document["termination"],
            primal_objective=document["primalObjective"],
            dual_objective=document.get("dualObjective"),
            x=None if x is None else _vector(x),
            duals=duals and Duals(*(_vector(duals[part]) for part in ("constraints", "variables", "conic"))),
            residuals=document.get("residuals", {}),
            iterations=document["iterations"],
            solve_seconds=document["solveSeconds"],
            conflicts=tuple(
                Conflict(item["kind"], item["index"], item["name"], item.get("side"), item["weight"])
                for item in document.get("conflicts", ())
            ),
            portfolio=document.get("portfolio"),
            notes=tuple(document.get("notes", ())),
            bound=document.get("bound"),
            nodes=document.get("nodes"),
            infeasibility=document.get("infeasibility"),
            backtest=Backtest._read(document["backtest"]) if "backtest" in document else None,
        )


@dataclass(frozen=True)
class Dataset:
    """One version of a dataset. `notes` tells of all that was skipped or assumed in reading it."""

    name: str
    version: int
    kind: Literal["prices", "returns", "values"]
    assets: list[str]
    rows: int
    first_date: str
    last_date: str
    notes: list[str]
    columns: list[str] = field(default_factory=list)

    @classmethod
    def _read(cls, document: Mapping[str, Any]) -> Self:
        keys = ("name", "version", "kind", "assets", "rows", "from", "to", "notes")
        values = [*(document[key] for key in keys), document.get("columns", [])]
        return cls(*values)
