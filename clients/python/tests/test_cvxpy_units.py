"""CVXPY's atoms against closed forms, with variables in units from 1e-6 to 1e9."""

import cvxpy as cp
import numpy as np
import pytest

pytestmark = pytest.mark.filterwarnings(
    "ignore:invalid value encountered", "ignore:Solution may be inaccurate"
)

UNITS = [1e-6, 1e-3, 1.0, 1e3, 1e6, 1e9]
POINT = np.array([1.0, 2.0, 4.0])
SHARES = np.array([0.2, 0.3, 0.5])
VARIANCES = np.array([0.09, 0.01, 0.04])


def least_on_plane(atom, value):
    """The least of a convex atom where the three entries add up to 3 units. By symmetry each is one unit."""
    return lambda x, unit: (cp.Minimize(atom(x)), [cp.sum(x) == 3 * unit], value(unit))


def greatest_on_plane(atom, value):
    return lambda x, unit: (cp.Maximize(atom(x)), [cp.sum(x) == 3 * unit], value(unit))


def variance_cap(x, unit):
    # The root of 0.09 a^2 + 0.01 (1 - a)^2 = 0.15^2 is the share of the first asset.
    constraints = [
        x >= 0,
        x[2] == 0,
        cp.sum(x) == unit,
        cp.quad_form(x, np.diag(VARIANCES)) <= (0.15 * unit) ** 2,
    ]
    return cp.Maximize(0.1 * x[0] + 0.04 * x[1]), constraints, unit * (0.04 + 0.06 * (0.1 + np.sqrt(0.135)))


def ball(x, unit):
    return cp.Maximize(POINT @ x), [cp.sum_squares(x) <= unit**2], unit * np.linalg.norm(POINT)


def squares_in_a_constraint(x, unit):
    bound = cp.Variable()
    return cp.Minimize(bound), [cp.sum_squares(x - unit * POINT) <= bound, cp.sum(x) == unit], 12 * unit**2


def reciprocal_and_cost(x, unit):
    return cp.Minimize(cp.sum(x) + unit**2 * POINT**2 @ cp.inv_pos(x)), [], 14 * unit


def weighted_logarithms(x, unit):
    return cp.Maximize(SHARES @ cp.log(x)), [cp.sum(x) <= unit], SHARES @ np.log(SHARES * unit)


def divergence(x, unit):
    target = unit * SHARES
    return cp.Minimize(cp.sum(cp.kl_div(x, target))), [cp.sum(x) == 2 * unit], unit * (2 * np.log(2) - 1)


def root_of_nothing(x, unit):
    return cp.Maximize(cp.sum(cp.sqrt(x))), [x[0] == 0, cp.sum(x) <= 2 * unit], 2 * np.sqrt(unit)


def fourth_root_of_nothing(x, unit):
    return cp.Maximize(cp.sum(cp.power(x, 0.25))), [x[0] <= 0, cp.sum(x) <= 2 * unit], 2 * unit**0.25


MODELS = {
    "sum_squares": least_on_plane(cp.sum_squares, lambda unit: 3 * unit**2),
    "quad_form": least_on_plane(
        lambda x: cp.quad_form(x, np.diag(VARIANCES)), lambda unit: 9 * unit**2 / np.sum(1 / VARIANCES)
    ),
    "quad_over_lin": least_on_plane(lambda x: cp.quad_over_lin(x, cp.sum(x)), lambda unit: unit),
    "largest square": least_on_plane(lambda x: cp.max(cp.square(x)), lambda unit: unit**2),
    "norm": least_on_plane(cp.norm, lambda unit: np.sqrt(3) * unit),
    "3-norm": least_on_plane(lambda x: cp.pnorm(x, 3), lambda unit: np.cbrt(3) * unit),
    "inv_pos": least_on_plane(lambda x: cp.sum(cp.inv_pos(x)), lambda unit: 3 / unit),
    "power 1.5": least_on_plane(lambda x: cp.sum(cp.power(x, 1.5)), lambda unit: 3 * unit**1.5),
    "power -0.5": least_on_plane(lambda x: cp.sum(cp.power(x, -0.5)), lambda unit: 3 / np.sqrt(unit)),
    "huber": least_on_plane(
        lambda x: cp.sum(cp.huber(x)), lambda unit: 3 * min(unit, 1) * (2 * unit - min(unit, 1))
    ),
    "log_sum_exp": least_on_plane(cp.log_sum_exp, lambda unit: unit + np.log(3)),
    "sqrt": greatest_on_plane(lambda x: cp.sum(cp.sqrt(x)), lambda unit: 3 * np.sqrt(unit)),
    "geo_mean": greatest_on_plane(cp.geo_mean, lambda unit: unit),
    "harmonic_mean": greatest_on_plane(cp.harmonic_mean, lambda unit: unit),
    "entr": greatest_on_plane(
        lambda x: cp.sum(cp.entr(x) + 30 * x), lambda unit: 3 * unit * (30 - np.log(unit))
    ),
    **{
        model.__name__: model
        for model in (
            variance_cap,
            ball,
            squares_in_a_constraint,
            reciprocal_and_cost,
            weighted_logarithms,
            divergence,
            root_of_nothing,
            fourth_root_of_nothing,
        )
    },
}


def optimum(objective, constraints, solver):
    """The solver's own value: the objective at x may be undefined on the edge of an atom's domain."""
    problem = cp.Problem(objective, constraints)
    problem.solve(solver=solver)
    assert problem.status in (cp.OPTIMAL, cp.OPTIMAL_INACCURATE)
    return problem.solution.opt_val


@pytest.mark.parametrize("unit", UNITS)
@pytest.mark.parametrize("name", MODELS)
def test_an_atom_has_its_closed_form(name, unit, solver):
    objective, constraints, expected = MODELS[name](cp.Variable(3), unit)
    assert optimum(objective, constraints, solver) == pytest.approx(expected, rel=1e-6, abs=0)


@pytest.mark.parametrize("exponent", [-25, 10, 29, 40])
def test_exponentials(exponent, solver):
    x = cp.Variable(2)
    value = optimum(cp.Minimize(cp.sum(cp.exp(x))), [cp.sum(x) >= 2 * exponent], solver)
    assert value == pytest.approx(2 * np.exp(exponent), rel=1e-6, abs=0)


@pytest.mark.parametrize("unit", UNITS)
def test_a_cap_below_the_least_variance_is_infeasible(unit, solver):
    x = cp.Variable(3)
    cap = cp.quad_form(x, np.diag(VARIANCES)) <= (0.05 * unit) ** 2
    problem = cp.Problem(cp.Maximize(SHARES @ x), [x >= 0, cp.sum(x) == unit, cap])
    problem.solve(solver=solver)
    assert problem.status == cp.INFEASIBLE


@pytest.mark.parametrize("size", [1e6, 1e9, 1e12])
def test_a_large_unrelated_variable_costs_no_accuracy(size, solver):
    x, other = cp.Variable(3), cp.Variable()
    optimum(cp.Minimize(size * other - POINT @ x), [cp.norm(x) <= 1, other >= size], solver)
    assert x.value == pytest.approx(POINT / np.linalg.norm(POINT), abs=1e-6)
