"""CVXPY's own solver tests, from the installed package, at their own tolerances."""

import inspect

import pytest
from cvxpy.tests import solver_test_helpers as helpers
from cvxpy.tests import test_pow_cone_nd

SUITES = [
    helpers.StandardTestLPs,
    helpers.StandardTestQPs,
    helpers.StandardTestSOCPs,
    helpers.StandardTestSDPs,
    helpers.StandardTestECPs,
    helpers.StandardTestPCPs,
    helpers.StandardTestMixedCPs,
    helpers.StandardTestInfeasibleProblems,
]
# lp_7 runs only with the solver SDPA.
LEFT_OUT = ("test_lp_7",)


def cases(suite):
    names = [name for name in vars(suite) if name.startswith("test_")]
    assert names
    return [name for name in names if not any(part in name for part in LEFT_OUT)]


@pytest.mark.parametrize(
    "case", [pytest.param(getattr(s, name), id=name) for s in SUITES for name in cases(s)]
)
def test_standard(case, solver):
    case(solver=solver)


def test_quadratic_objective_as_a_cone(solver):
    helpers.StandardTestQPs.test_qp_0(solver=solver, use_quad_obj=False)


def power_cone_cases():
    """Those that take a solver, with each combination of their other arguments."""
    suite = test_pow_cone_nd.TestPowConeND()
    for name in cases(type(suite)):
        case = getattr(suite, name)
        if "solver" not in inspect.signature(case).parameters:
            continue
        combinations = [{}]
        for mark in case.pytestmark:
            keys = mark.args[0].replace(" ", "").split(",")
            rows = [dict(zip(keys, row if len(keys) > 1 else [row], strict=True)) for row in mark.args[1]]
            # Where tolerances differ by solver, Clarabel's are the tightest.
            rows = [row for row in rows if row.get("solver", "CLARABEL") == "CLARABEL"]
            combinations = [earlier | row for earlier in combinations for row in rows]
        assert combinations
        yield from (pytest.param(case, arguments, id=name) for arguments in combinations)


@pytest.mark.parametrize(("case", "arguments"), list(power_cone_cases()))
def test_n_dimensional_power_cones(case, arguments, solver):
    case(**{**arguments, "solver": solver})
