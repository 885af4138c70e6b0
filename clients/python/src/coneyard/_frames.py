"""DataFrames to and from the API's CSV."""

import io
from typing import Any

import numpy as np
import pandas as pd

from ._errors import InputError

_TEXT_COLUMNS = ("state", "status", "termination", "error")
# Before 3.1, pandas reads the last digit of a number exactly only if asked to.
_PANDAS = tuple(map(int, pd.__version__.split(".")[:2]))
_EXACT: dict[str, Any] = {"float_precision": "round_trip"} if _PANDAS < (3, 1) else {}


def dataset_csv(frame: pd.DataFrame) -> bytes:
    if frame.columns.nlevels > 1 or frame.index.nlevels > 1:
        raise InputError(
            "a dataset has a row per date and a column per asset; select or unstack the other levels"
        )
    if isinstance(frame.index, pd.PeriodIndex):
        frame = frame.to_timestamp(how="end" if _is_daily_or_longer(frame.index) else "start")
    if isinstance(frame.index, pd.DatetimeIndex):
        # The date on the exchange's own clock counts, not that in UTC.
        frame = frame.tz_localize(None)
    # Dates that stand in a column leave row numbers in the index, which could pass for spreadsheet days.
    has_date_column = not all(_is_number(dtype) for dtype in frame.dtypes)
    keeps_index = not (pd.api.types.is_integer_dtype(frame.index) and has_date_column)
    if keeps_index and isinstance(frame.index, pd.RangeIndex):
        raise InputError("a dataset needs dates, as the index or as a column of datetimes")
    return frame.to_csv(index=keeps_index, index_label="date" if keeps_index else None).encode()


def values_csv(values: "pd.DataFrame | pd.Series[Any]") -> bytes:
    """The tickers are the index, unless that only numbers the rows."""
    frame = (
        values.to_frame("value" if values.name is None else values.name)
        if isinstance(values, pd.Series)
        else values
    )
    if frame.columns.nlevels > 1:
        raise InputError("a dataset of values has one level of columns; select or stack the others")
    if frame.index.nlevels > 1:
        frame = frame.reset_index()
    if isinstance(frame.index, pd.RangeIndex) and frame.index.name is None:
        return frame.to_csv(index=False).encode()
    return frame.to_csv(index_label="" if "ticker" in frame.columns else "ticker").encode()


def values_frame(csv: bytes, assets: list[str], columns: list[str]) -> pd.DataFrame:
    frame: pd.DataFrame = pd.read_csv(
        io.BytesIO(csv), index_col=0, keep_default_na=False, na_values=[""], **_EXACT
    )
    frame.index, frame.columns = pd.Index(assets, name="ticker"), pd.Index(columns)
    return frame


def _is_daily_or_longer(periods: pd.PeriodIndex) -> bool:
    return bool((periods.start_time == periods.start_time.normalize()).all())


def _is_number(dtype: object) -> bool:
    return getattr(dtype, "kind", "O") in "iuf"


def dataset_frame(csv: bytes, assets: list[str]) -> pd.DataFrame:
    # The CSV's own header is escaped for spreadsheets.
    frame: pd.DataFrame = pd.read_csv(io.BytesIO(csv), index_col=0, **_EXACT).astype(np.float64)
    frame.columns = pd.Index(assets)
    frame.index = pd.to_datetime(frame.index, format="ISO8601").rename("date")
    return frame


def results_frame(csv: bytes) -> pd.DataFrame:
    first = pd.read_csv(io.BytesIO(csv), nrows=1, dtype="str", keep_default_na=False)
    names = list(first.columns)
    # Before the state, a column with either of these names could be a parameter.
    texts = [*_TEXT_COLUMNS, *(("account", "notes") if "notes" in names[names.index("state") :] else ())]
    dates = [
        name
        for name in names[: names.index("state")]
        if name not in texts and first[name].str.fullmatch(r"\d{4}-\d\d-\d\d").any()
    ]
    types = {name: "str" if name in texts or name in dates else "float64" for name in names}
    frame: pd.DataFrame = pd.read_csv(
        io.BytesIO(csv),
        index_col="index",
        dtype={**types, "index": "int64", "iterations": "Int64"},
        keep_default_na=False,
        na_values=[""],
        **_EXACT,
    )
    return frame.assign(**{name: pd.to_datetime(frame[name]) for name in dates}) if dates else frame
