"""A DataFrame of accounts as the API's list."""

from collections.abc import Iterator, Mapping
from typing import Any

import pandas as pd

from ._errors import InputError


def account_list(holdings: pd.DataFrame, parameters: pd.DataFrame | None) -> list[dict[str, Any]]:
    """Both frames have a row per account. An empty cell is left out."""
    own = {} if parameters is None else dict(_rows(parameters, "account_parameters"))
    return [
        {"id": name, "holdings": held, "parameters": own.get(name, {})}
        for name, held in _rows(holdings, "accounts")
    ]


def _rows(frame: pd.DataFrame, field: str) -> Iterator[tuple[str, Mapping[Any, Any]]]:
    if not (frame.index.is_unique and frame.columns.is_unique):
        raise InputError(f"{field}: two rows or two columns have the same name", field=field)
    return ((str(name), row.dropna().to_dict()) for name, row in frame.iterrows())
