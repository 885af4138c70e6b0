"""Python, NumPy, SciPy and pandas values as the API's JSON."""

import datetime
import decimal
import gzip
import json
import math
import numbers
from collections.abc import Iterable, Mapping
from typing import Any, NoReturn

import numpy as np
import pandas as pd

from ._errors import InputError

Path = tuple[str | int, ...]

_GZIP_FROM_BYTES = 2**16
# The one infinity that means "no bound" under each key. JSON writes it as null.
_NO_BOUND = {"lower": -math.inf, "minWeight": -math.inf, "upper": math.inf, "maxWeight": math.inf}


def encode(document: Mapping[str, Any]) -> bytes:
    return compress(json.dumps(plain(document), separators=(",", ":"), allow_nan=False).encode())


def compress(body: bytes) -> bytes:
    # A repeated submission must have the same bytes, so the header holds no time.
    return body if len(body) < _GZIP_FROM_BYTES else gzip.compress(body, compresslevel=1, mtime=0)


def plain(value: Any, path: Path = ()) -> Any:
    if value is None or isinstance(value, str | int):
        return value
    if isinstance(value, float):
        return value if math.isfinite(value) else _no_bound(value, path)
    if type(value) is np.ndarray and value.dtype.kind in "iuf" and np.isfinite(value).all():
        return value.tolist()
    if type(value) is list and _are_plain(value):
        return value
    if isinstance(value, Mapping):
        entries = _aligned(value, path) if path == ("portfolio", "data") else value
        return {str(key): plain(item, (*path, str(key))) for key, item in entries.items()}
    if isinstance(value, pd.DataFrame):
        _refuse(path, "a DataFrame's labels have no meaning here; pass its to_numpy()")
    if isinstance(value, pd.Series) and _is_by_ticker(value, path):
        if not value.index.is_unique:
            _refuse(path, f"{value.index[value.index.duplicated()][0]!r} occurs twice")
        return plain(value.to_dict(), path)
    if isinstance(value, np.ma.MaskedArray):
        return plain(np.ma.filled(value.astype(np.float64), np.nan), path)
    if isinstance(value, np.ndarray):
        return plain(value.tolist(), path)
    if hasattr(value, "tocoo"):
        matrix = value.tocoo()
        return plain({"rows": matrix.row, "cols": matrix.col, "values": matrix.data}, path)
    if isinstance(value, datetime.date):
        return value.isoformat()[:10]
    if isinstance(value, np.bool_ | np.integer):
        return value.item()
    if isinstance(value, numbers.Real | decimal.Decimal):
        return plain(float(value), path)
    if isinstance(value, Iterable) and not isinstance(value, bytes | set | frozenset):
        return [plain(item, (*path, index)) for index, item in enumerate(value)]
    return _refuse(path, f"a value of type {type(value).__name__} cannot be sent")


def _are_plain(items: list[Any]) -> bool:
    return all(
        item is None or isinstance(item, str | int) or (isinstance(item, float) and math.isfinite(item))
        for item in items
    )


def _is_by_ticker(series: "pd.Series[Any]", path: Path) -> bool:
    return path[0] == "portfolio" and path[-1] != "assets" and not isinstance(series.index, pd.RangeIndex)


def _aligned(data: Mapping[str, Any], path: Path) -> Mapping[str, Any]:
    """Puts a frame of returns or covariances in the order of the assets, which are by default its columns."""
    aligned = dict(data)
    for key in ("returns", "covariance"):
        if not isinstance(data.get(key), pd.DataFrame):
            continue
        frame = data[key].rename(columns=str, index=str)
        assets = aligned["assets"] = [str(asset) for asset in aligned.get("assets", frame.columns)]
        try:
            aligned[key] = (frame[assets] if key == "returns" else frame.loc[assets, assets]).to_numpy()
        except KeyError as error:
            _refuse((*path, key), f"an asset is missing from the DataFrame: {error.args[0]}")
    return aligned


def _no_bound(value: float, path: Path) -> None:
    if not any(_NO_BOUND.get(str(key)) == value for key in path[-2:] if path[0] not in ("grid", "points")):
        _refuse(path, f"expected a finite number, not {value}")


def _refuse(path: Path, reason: str) -> NoReturn:
    field = "".join(f"[{key}]" if isinstance(key, int) else f".{key}" for key in path).lstrip(".")
    raise InputError(f"{field}: {reason}", field=field)
