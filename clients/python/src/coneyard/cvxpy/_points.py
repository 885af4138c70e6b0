"""The points of a sweep, as the values that the user gave for CVXPY parameters."""

import itertools
import math
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, Self

import cvxpy as cp
import numpy as np
import pandas as pd
import scipy.sparse as sp
from cvxpy.expressions.leaf import Leaf
from numpy.typing import NDArray

from .._errors import InputError

Values = Mapping[cp.Parameter, Iterable[Any]] | Iterable[Mapping[cp.Parameter, Any]]


@contextmanager
def values_kept(leaves: Iterable[Leaf]) -> Iterator[None]:
    """Leaves the user's variables and parameters as they were."""
    before = [(leaf, leaf._value) for leaf in leaves]
    try:
        yield
    finally:
        for leaf, value in before:
            leaf._value = value


@dataclass(frozen=True, eq=False)
class Axis:
    """Parameters that move together: step k gives each its value k."""

    parameters: list[cp.Parameter]
    values: list[list[Any]]

    def __len__(self) -> int:
        return len(self.values[0])

    def assign(self, step: int) -> None:
        for parameter, values in zip(self.parameters, self.values, strict=True):
            try:
                parameter.value = values[step]
            except (TypeError, ValueError) as error:
                raise InputError(f"value {step} of {parameter.name()}: {error}") from error

    def labels(self) -> list[NDArray[Any]]:
        """For each parameter, a number per step: its value if that is a real scalar, or else the step."""
        return [
            np.array(values, dtype=np.float64)
            if not parameter.shape and parameter.is_real()
            else np.arange(len(self))
            for parameter, values in zip(self.parameters, self.values, strict=True)
        ]


@dataclass(frozen=True, eq=False)
class Points:
    """Every combination of the axes' steps. The last axis varies fastest."""

    axes: list[Axis]

    @classmethod
    def read(cls, given: Values) -> Self:
        if isinstance(given, Mapping):
            axes = [Axis([key], [_listed(key, values)]) for key, values in given.items()]
        else:
            rows = list(given)
            for index, row in enumerate(rows):
                if not isinstance(row, Mapping):
                    raise TypeError("expected {parameter: values}, or a list of {parameter: value}")
                if set(map(id, row)) != set(map(id, rows[0])):
                    raise InputError(f"point {index} does not have the same parameters as the first")
            keys = list(rows[0]) if rows else []
            axes = [Axis(keys, [_listed(key, [row[key] for row in rows]) for key in keys])] if keys else []
        if not axes:
            raise InputError("a sweep needs at least one parameter and one point")
        return cls(axes)

    def __len__(self) -> int:
        return math.prod(self.shape)

    @property
    def shape(self) -> tuple[int, ...]:
        return tuple(len(axis) for axis in self.axes)

    @property
    def parameters(self) -> list[cp.Parameter]:
        return [parameter for axis in self.axes for parameter in axis.parameters]

    def assign(self, index: int) -> None:
        for axis, step in zip(self.axes, np.unravel_index(index, self.shape), strict=True):
            axis.assign(int(step))

    def spread(self, columns_by_axis: Iterable[Iterable[NDArray[Any]]]) -> list[NDArray[Any]]:
        """Turns columns with an entry per step of their axis into columns with an entry per point."""
        steps = np.unravel_index(np.arange(len(self)), self.shape)
        return [
            column[step] for columns, step in zip(columns_by_axis, steps, strict=True) for column in columns
        ]

    def joined(self) -> "Points":
        """The same points along a single axis."""
        steps = list(itertools.product(*map(range, self.shape)))
        values = [
            [each[step[k]] for step in steps] for k, axis in enumerate(self.axes) for each in axis.values
        ]
        return Points([Axis(self.parameters, values)])


def _listed(parameter: object, values: Any) -> list[Any]:
    if not isinstance(parameter, cp.Parameter):
        raise TypeError(f"only a cvxpy.Parameter can be swept, not {parameter!r}")
    name = parameter.name()
    if isinstance(values, pd.DataFrame):
        values = values.to_numpy()
    if isinstance(values, str | Mapping) or not np.iterable(values):
        raise TypeError(f"the values of {name} must be a sequence, such as a list or numpy.linspace(...)")
    # Copies, since the caller may go on changing an array while the solutions still refer to it.
    listed = [np.array(value.toarray() if sp.issparse(value) else value) for value in values]
    if not listed:
        raise InputError(f"{name} has no values")
    for step, value in enumerate(listed):
        if value.dtype.kind not in "biufc" or not np.isfinite(value).all():
            raise InputError(f"value {step} of {name}: expected finite numbers, not {value}")
        if value.shape != parameter.shape:
            raise InputError(
                f"value {step} of {name}: expected the shape {parameter.shape}, not {value.shape}"
            )
    return [value.astype(np.result_type(value, np.float64))[()] for value in listed]
