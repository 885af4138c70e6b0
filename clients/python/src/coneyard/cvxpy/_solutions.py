from copy import copy
from typing import Any

import cvxpy as cp
import cvxpy.settings as s
import numpy as np
import pandas as pd
import scipy.sparse as sp
from cvxpy.constraints.constraint import Constraint
from cvxpy.error import SolverError
from cvxpy.reductions.solution import Solution
from numpy.typing import NDArray

from .._errors import InputError
from .._work import Sweep
from ._points import Points, values_kept
from ._program import entry_names

_SOLVED = (s.OPTIMAL, s.OPTIMAL_INACCURATE)


class SweepSolutions:
    """A CVXPY problem's solution at each point of a sweep. Arrays have the points along their first axis.

    `status` holds CVXPY's statuses, `objective` the optimal values (NaN without an answer),
    `shape` the lengths of the grid's axes, and `sweep` the sweep on the server.
    """

    def __init__(
        self,
        problem: cp.Problem,
        points: Points,
        sweep: Sweep,
        solutions: list[Solution],
        errors: list[str | None],
    ) -> None:
        self.sweep = sweep
        self.shape = points.shape
        self.status: list[str] = [solution.status for solution in solutions]
        self.objective = np.array([solution.opt_val for solution in solutions], dtype=np.float64)
        self._problem = problem
        self._points = points
        self._solutions = solutions
        self._errors = errors
        swept = {parameter.id for parameter in points.parameters}
        self._fixed = [(each, copy(each._value)) for each in problem.parameters() if each.id not in swept]

    def __len__(self) -> int:
        return len(self._solutions)

    def __repr__(self) -> str:
        counts = ", ".join(f"{self.status.count(status)} {status}" for status in dict.fromkeys(self.status))
        return f"<SweepSolutions of sweep {self.sweep.id}: {counts}>"

    def value(self, expression: cp.Expression) -> NDArray[Any]:
        """A variable, or any expression, at each point. It is NaN where there is no solution."""
        variables = expression.variables()
        own = {variable.id for variable in self._problem.variables()}
        for variable in variables:
            if variable.id not in own:
                raise InputError(f"{variable.name()} is not a variable of this problem")
        values = np.full(
            (len(self), *expression.shape), np.nan, complex if expression.is_complex() else float
        )
        has_parameters = bool(expression.parameters())
        with values_kept([*variables, *self._points.parameters, *self._problem.parameters()]):
            for index in self._solved():
                if has_parameters:
                    self._assign_parameters(index)
                for variable in variables:
                    variable.save_value(self._solutions[index].primal_vars[variable.id])
                value: Any = expression.value
                values[index] = value.toarray() if sp.issparse(value) else value
        return values

    def dual_value(self, constraint: Constraint) -> Any:
        """A constraint's `dual_value` at each point; for a cone, an array for each argument."""
        if not any(constraint is each for each in self._problem.constraints):
            raise InputError(f"{constraint} is not a constraint of this problem")
        duals = constraint.dual_variables
        found = {}
        with values_kept(duals):
            for index in self._solved():
                if constraint.id in self._solutions[index].dual_vars:
                    constraint.save_dual_value(self._solutions[index].dual_vars[constraint.id])
                    found[index] = [np.asarray(dual.value) for dual in duals]
        arrays = []
        for k, dual in enumerate(duals):
            sample = next(iter(found.values()))[k] if found else np.empty(dual.shape)
            missing = np.full(sample.shape, np.nan)
            arrays.append(np.array([found[i][k] if i in found else missing for i in range(len(self))]))
        return arrays[0] if len(arrays) == 1 else arrays

    def to_frame(self, **expressions: cp.Expression) -> pd.DataFrame:
        """A row per point: the parameters, `status`, `objective`, `error`, and each entry of `expressions`.

        Those are by default the variables. A parameter that is no scalar shows as its value's position.
        """
        points = self._points
        labels = points.spread(axis.labels() for axis in points.axes)
        columns: list[tuple[str, Any]] = [
            *zip((parameter.name() for parameter in points.parameters), labels, strict=True),
            ("status", self.status),
            ("objective", self.objective),
            ("error", self._errors),
        ]
        named = list(expressions.items()) or [(each.name(), each) for each in self._problem.variables()]
        for name, expression in named:
            entries = self.value(expression).reshape((len(self), -1), order="F")
            columns += zip(entry_names(name, expression.shape), entries.T, strict=True)
        frame = pd.DataFrame({position: column for position, (_, column) in enumerate(columns)})
        return frame.set_axis([name for name, _ in columns], axis="columns").rename_axis("index")

    def unpack(self, index: int) -> None:
        """Sets the problem's parameters, variables, duals, status and value to those of one point."""
        index = range(len(self))[index]
        if self._errors[index]:
            raise SolverError(f"Coneyard: point {index} has no answer ({self._errors[index]})")
        self._assign_parameters(index)
        self._problem.unpack(self._solutions[index])

    def _solved(self) -> list[int]:
        return [index for index, status in enumerate(self.status) if status in _SOLVED]

    def _assign_parameters(self, index: int) -> None:
        for parameter, value in self._fixed:
            parameter._value = value
        self._points.assign(index)
