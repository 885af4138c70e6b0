"""Solves one problem with integer variables by SCIP: scip_peer.py PROBLEM.json SECONDS GAP."""

import json
import sys
from pathlib import Path
from typing import Any

from pyscipopt import Model, Variable, exp, quicksum

from problem import Json

CPU_CLOCK = 1
# An exponential cone's second entry stays this far above zero, since SCIP divides by it.
LEAST_DIVISOR = 1e-9


def rows_of(matrix: Json, count: int, x: list[Any]) -> list[Any]:
    terms: list[list[Any]] = [[] for _ in range(count)]
    for row, column, value in zip(matrix["rows"], matrix["cols"], matrix["values"], strict=True):
        terms[row].append(value * x[column])
    return [quicksum(row) for row in terms]


def add_cone(model: Model, kind: str, entries: list[Any]) -> None:
    """Each entry gets a variable of its own, which is the form in which SCIP recognises cones."""
    heads = 1 if kind == "quadratic" else 2
    v: list[Variable] = [model.addVar(lb=0 if i < heads else None) for i in range(len(entries))]
    for variable, entry in zip(v, entries, strict=True):
        model.addCons(variable == entry)
    squares = quicksum(variable * variable for variable in v[heads:])
    if kind == "quadratic":
        model.addCons(squares <= v[0] * v[0])
    elif kind == "rotated_quadratic":
        model.addCons(squares <= 2 * v[0] * v[1])
    elif kind == "exponential":
        divisor = v[1] + LEAST_DIVISOR if entries[1].degree() > 0 else v[1]
        model.addCons(divisor * exp(v[2] / divisor) <= v[0] + LEAST_DIVISOR)
    else:
        raise ValueError(f"SCIP is not given {kind} cones")


def model_of(problem: Json) -> Model:
    objective, variables, constraints = problem["objective"], problem["variables"], problem["constraints"]
    model = Model()
    integers = set(variables["integer"])
    bounds = zip(variables["lower"], variables["upper"], strict=True)
    x = [model.addVar(vtype="I" if j in integers else "C", lb=lb, ub=ub) for j, (lb, ub) in enumerate(bounds)]
    rows = rows_of(constraints["matrix"], constraints["count"], x)
    for row, lower, upper in zip(rows, constraints["lower"], constraints["upper"], strict=True):
        if lower is not None and lower == upper:
            model.addCons(row == lower)
            continue
        if lower is not None:
            model.addCons(row >= lower)
        if upper is not None:
            model.addCons(row <= upper)
    conic = problem["conic"]
    entries = iter(zip(rows_of(conic["matrix"], len(conic["offset"]), x), conic["offset"], strict=True))
    for cone in conic["cones"]:
        add_cone(model, cone["type"], [row + g for row, g in (next(entries) for _ in range(cone["dim"]))])
    cost = quicksum(c * variable for c, variable in zip(objective["linear"], x, strict=True) if c)
    model.setObjective(cost + objective.get("constant", 0), objective["sense"])
    return model


def main(path: str, seconds: str, gap: str) -> None:
    model = model_of(json.loads(Path(path).read_bytes()))
    model.hideOutput()
    model.setParams({"timing/clocktype": CPU_CLOCK, "limits/time": float(seconds), "limits/gap": float(gap)})
    model.optimize()
    ending, bound = model.getStatus(), model.getDualbound()
    claim = {
        "status": "optimal" if ending in ("optimal", "gaplimit") else "unknown",
        "termination": {"timelimit": "time_limit", "infeasible": "integer_infeasible"}.get(
            ending, "converged"
        ),
        "x": None,
        "primalObjective": model.getObjVal() if model.getNSols() else None,
        "bound": None if model.isInfinity(abs(bound)) else bound,
        "nodes": model.getNTotalNodes(),
        "solveSeconds": model.getSolvingTime(),
    }
    print(json.dumps(claim))


if __name__ == "__main__":
    main(*sys.argv[1:])
