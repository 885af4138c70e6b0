"""Opens each file named on the command line in MOSEK, which needs no licence for that.

For each it prints a line of JSON: the problem as MOSEK's getters report it, in Coneyard's layout, and MOSEK's
own measure of the solution, if the file has one. With `--write ENDING` it also saves the task as FILE.ENDING.
"""

import argparse
import json
from typing import Any

import mosek

Json = dict[str, Any]

CONE_TYPES = {
    mosek.domaintype.r: "free",
    mosek.domaintype.rzero: "zero",
    mosek.domaintype.rplus: "nonnegative",
    mosek.domaintype.rminus: "nonpositive",
    mosek.domaintype.quadratic_cone: "quadratic",
    mosek.domaintype.rquadratic_cone: "rotated_quadratic",
    mosek.domaintype.primal_exp_cone: "exponential",
    mosek.domaintype.dual_exp_cone: "dual_exponential",
    mosek.domaintype.primal_power_cone: "power",
    mosek.domaintype.dual_power_cone: "dual_power",
    mosek.domaintype.primal_geo_mean_cone: "geometric_mean",
    mosek.domaintype.dual_geo_mean_cone: "dual_geometric_mean",
    mosek.domaintype.svec_psd_cone: "semidefinite",
}
WITHOUT_LOWER = (mosek.boundkey.fr, mosek.boundkey.up)
WITHOUT_UPPER = (mosek.boundkey.fr, mosek.boundkey.lo)


def bounded(bounds: list[tuple[object, float, float]], names: list[str]) -> Json:
    return {
        "count": len(bounds),
        "lower": [None if key in WITHOUT_LOWER else lower for key, lower, _ in bounds],
        "upper": [None if key in WITHOUT_UPPER else upper for key, _, upper in bounds],
        "names": names,
    }


def triplets(rows: list[int], cols: list[int], values: list[float]) -> Json:
    return {"rows": list(rows), "cols": list(cols), "values": list(values)}


def cone(task: mosek.Task, acc: int) -> Json:
    domain = task.getaccdomain(acc)
    kind = CONE_TYPES[task.getdomaintype(domain)]
    weights = {"alpha": list(task.getpowerdomainalpha(domain))} if kind.endswith("power") else {}
    return {"type": kind, "dim": task.getdomainn(domain), "name": task.getaccname(acc), **weights}


def conic(task: mosek.Task) -> Json:
    accs = range(task.getnumacc())
    shifts = [shift for acc in accs for shift in task.getaccb(acc)]
    return {
        "matrix": triplets(*task.getaccftrip()),
        "offset": [g - b for g, b in zip(task.getaccgvector(), shifts, strict=True)],
        "cones": [cone(task, acc) for acc in accs],
    }


def quadratic_terms(count: int, *parts: list[Any]) -> Json:
    return triplets(*(part[:count] for part in parts))


def problem(task: mosek.Task) -> Json:
    cols, rows = range(task.getnumvar()), range(task.getnumcon())
    integer = [j for j in cols if task.getvartype(j) == mosek.variabletype.type_int]
    return {
        "name": task.gettaskname(),
        "objective": {
            "sense": "maximize" if task.getobjsense() == mosek.objsense.maximize else "minimize",
            "linear": list(task.getc()),
            "quadratic": quadratic_terms(*task.getqobj()),
            "constant": task.getcfix(),
        },
        "variables": {
            **bounded([task.getvarbound(j) for j in cols], [task.getvarname(j) for j in cols]),
            "integer": integer,
        },
        "constraints": {
            **bounded([task.getconbound(i) for i in rows], [task.getconname(i) for i in rows]),
            "matrix": triplets(*task.getatrip()),
            "quadratic": [{"constraint": i, "matrix": quadratic_terms(*task.getqconk(i))} for i in rows],
        },
        "conic": conic(task),
    }


def solution(task: mosek.Task) -> Json | None:
    interior = mosek.soltype.itr
    if not task.solutiondef(interior):
        return None
    # The primal objective and its violations, by kind of constraint, and then the same of the dual.
    measures = task.getsolutioninfonew(interior)
    return {
        "primalObjective": measures[0],
        "primalViolation": max(measures[1:8]),
        "dualObjective": measures[8],
        "dualViolation": max(measures[9:]),
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="+")
    parser.add_argument("--write", action="append", default=[], metavar="ENDING")
    arguments = parser.parse_args()
    for path in arguments.files:
        with mosek.Task() as task:
            try:
                task.readdata(path)
                for ending in arguments.write:
                    task.writedata(f"{path}.{ending}")
                print(json.dumps({"problem": problem(task), "solution": solution(task)}))
            except mosek.Error as error:
                print(json.dumps({"error": str(error)}))


if __name__ == "__main__":
    main()
