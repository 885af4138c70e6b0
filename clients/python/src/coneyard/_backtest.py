"""A backtest's result, as pandas objects."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Self

import pandas as pd


@dataclass(frozen=True, eq=False)
class Backtest:
    """`values` has a row per date, and `rebalances` and `weights` have one per rebalance."""

    summary: dict[str, Any]
    values: pd.DataFrame = field(repr=False)
    rebalances: pd.DataFrame = field(repr=False)
    weights: pd.DataFrame = field(repr=False)

    @classmethod
    def _read(cls, document: Mapping[str, Any]) -> Self:
        paths = {"portfolio": document["values"]}
        if "benchmarkValues" in document:
            paths["benchmark"] = document["benchmarkValues"]
        rebalances = document["rebalances"]
        days = _index([rebalance["date"] for rebalance in rebalances])
        return cls(
            summary=document["summary"],
            values=pd.DataFrame(paths, _index(document["dates"]), dtype=float),
            rebalances=pd.DataFrame(rebalances, days, ["status", "turnover", "cost", "note"]),
            weights=pd.DataFrame(
                [rebalance["weights"] for rebalance in rebalances], days, dtype=float
            ).fillna(0),
        )


def _index(dates: list[str]) -> pd.DatetimeIndex:
    return pd.DatetimeIndex(pd.to_datetime(dates, format="ISO8601"), name="date")
