"""The body and query of a dataset's upload."""

import io
import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, Literal, TypeAlias, TypedDict

import httpx
import pandas as pd

from ._encode import compress
from ._errors import InputError
from ._frames import dataset_csv, values_csv
from ._settings import camel_case, check_names

FilePath = str | os.PathLike[str]
Content: TypeAlias = "pd.DataFrame | pd.Series[Any] | FilePath | bytes"
Tables: TypeAlias = "Content | Iterable[FilePath] | Mapping[str, FilePath | bytes]"


class TableOptions(TypedDict, total=False):
    kind: Literal["prices", "returns", "values"] | None
    unit: Literal["fraction", "percent"] | None
    date_order: Literal["dmy", "mdy", "ymd"] | None
    decimal: Literal[".", ","] | None
    delimiter: str | None
    encoding: str | None
    field: str | None
    asset: str | None
    ticker_column: str | None
    layout: Literal["wide"] | None
    sheet: str | None
    table_number: int | None


def upload_arguments(tables: Tables, options: Mapping[str, Any]) -> dict[str, Any]:
    """For `Transport.request`."""
    check_names(options, TableOptions.__optional_keys__)
    query = {camel_case(name): value for name, value in options.items()}
    if "tableNumber" in query:
        query["table"] = query.pop("tableNumber")
    if isinstance(tables, pd.DataFrame | pd.Series):
        csv = values_csv(tables) if options.get("kind") == "values" else dataset_csv(pd.DataFrame(tables))
        return {
            "body": compress(csv),
            "query": {**query, "decimal": ".", "delimiter": ",", "encoding": "utf-8"},
        }
    if isinstance(tables, bytes):
        return {"body": tables, "query": query}
    if isinstance(tables, str | os.PathLike):
        tables = [tables]
    if isinstance(tables, Mapping):
        named = list(tables.items())
    elif isinstance(tables, Iterable) and not isinstance(tables, io.IOBase):
        named = [(Path(path).name, path) for path in tables]
    else:
        raise TypeError(f"expected a DataFrame, a path or bytes, not {type(tables).__name__}")
    if not named:
        raise InputError("there is no file to upload")
    files = [
        ("file", (name, file if isinstance(file, bytes) else Path(file).expanduser().read_bytes()))
        for name, file in named
    ]
    form = httpx.Request("PUT", "/", files=files)
    return {"body": form.read(), "content_type": form.headers["content-type"], "query": query}
