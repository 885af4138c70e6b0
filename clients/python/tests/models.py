"""Parametrised CVXPY models. Each gives a problem and a grid, and has one solution and one set of duals."""

import cvxpy as cp
import numpy as np

RANDOM = np.random.default_rng(1)
MEANS = RANDOM.uniform(0.02, 0.2, 5)
ROOT = RANDOM.normal(size=(5, 5)) / 4
COVARIANCE = ROOT @ ROOT.T + 0.02 * np.eye(5)
MATRIX, TARGET = RANDOM.normal(size=(8, 5)), RANDOM.normal(size=8)


def linear():
    x, price, stock = cp.Variable(2), cp.Parameter(), cp.Parameter()
    constraints = [x[0] + 2 * x[1] <= stock, x[0] - x[1] == price / 4, x >= -7, x <= np.inf]
    problem = cp.Problem(cp.Maximize(price * x[0] + x[1] + 3 * stock - 1), constraints)
    return problem, {price: [0.0, 1.5, -2.0], stock: [1, 4]}


def markowitz():
    w, aversion, cap = cp.Variable(5, nonneg=True), cp.Parameter(nonneg=True), cp.Parameter(value=0.45)
    objective = cp.Maximize(MEANS @ w - aversion * cp.quad_form(w, COVARIANCE))
    return cp.Problem(objective, [cp.sum(w) == 1, w <= cap]), {aversion: np.logspace(-1, 1, 4)}


def covariance_parameter():
    w, covariance, means = cp.Variable(5), cp.Parameter((5, 5), PSD=True), cp.Parameter(5)
    problem = cp.Problem(cp.Minimize(cp.quad_form(w, covariance) - means @ w), [cp.sum(w) == 1])
    return problem, {covariance: [COVARIANCE, np.eye(5)], means: [MEANS, -MEANS, 0 * MEANS]}


def matrix_parameter():
    x, matrix, radius = cp.Variable(5), cp.Parameter((8, 5)), cp.Parameter(nonneg=True)
    problem = cp.Problem(cp.Minimize(cp.norm(matrix @ x - TARGET)), [cp.SOC(radius, x)])
    return problem, {radius: [0.1, 0.3], matrix: [np.tril(MATRIX), MATRIX]}


def unconstrained():
    x, ridge = cp.Variable((5, 2)), cp.Parameter(nonneg=True)
    objective = cp.sum_squares(x) + ridge * cp.sum(cp.multiply(MATRIX[:2].T, x))
    return cp.Problem(cp.Minimize(objective)), {ridge: [0, 1, 2]}


def every_cone():
    x, u, t, z = cp.Variable(3), cp.Variable(2), cp.Variable(2), cp.Variable(2)
    mean, budget = cp.Variable(), cp.Parameter(pos=True)
    constraints = [
        cp.PowConeND(x, mean, np.array([0.2, 0.3, 0.5])),
        cp.PowCone3D(x[:2], np.array([1.0, 2.0]), z, np.array([0.3, 0.6])),
        cp.ExpCone(u, np.array([1.0, 2.0]), t),
        cp.SOC(budget, x),
        cp.sum(t) <= budget,
        x[0] == 2 * x[1],
    ]
    objective = cp.Maximize(mean + cp.sum(z) + u[0] + 2 * u[1] - cp.sum_squares(x) / 10)
    return cp.Problem(objective, constraints), {budget: [0.5, 1, 2]}


def variable_bounds():
    floor, cap = cp.Parameter(), cp.Parameter()
    x, y = cp.Variable(5, bounds=[floor, cap]), cp.Variable(2, bounds=[0, np.array([1, np.inf])])
    problem = cp.Problem(cp.Minimize(cp.sum_squares(x - TARGET[:5]) + cp.sum_squares(y - 2)))
    return problem, {floor: [-1, 0.25], cap: [0.1, 2]}


def cone_exponent():
    x, t, budget = cp.Variable(2), cp.Variable(), cp.Parameter()
    exponent = cp.Parameter(value=0.5)
    constraints = [cp.PowCone3D(x[0], x[1], t, exponent), cp.sum(x) <= budget]
    return cp.Problem(cp.Maximize(t), constraints), {exponent: [0.1, 0.5, 0.8], budget: [1, 3]}


def cone_weights():
    """CVXPY does not count this as DPP."""
    x, t, weights = cp.Variable(3), cp.Variable(), cp.Parameter(3, value=np.full(3, 1 / 3))
    problem = cp.Problem(cp.Maximize(t), [cp.PowConeND(x, t, weights), cp.sum(x) <= 1])
    return problem, {weights: [[0.2, 0.3, 0.5], [0.6, 0.3, 0.1]]}


def complex_parameter():
    z, target = cp.Variable(complex=True), cp.Parameter(complex=True)
    problem = cp.Problem(cp.Minimize(cp.abs(z - target)), [cp.abs(z) <= 1])
    return problem, {target: [2 + 1j, -3j]}


def geometric():
    x, y, area, power = cp.Variable(pos=True), cp.Variable(pos=True), cp.Parameter(pos=True), cp.Parameter()
    problem = cp.Problem(cp.Minimize(x + 2 * y), [area <= x * y**power])
    return problem, {area: [1, 5], power: [1, 2]}


def infeasible_and_unbounded():
    x, slope, room = cp.Variable(2), cp.Parameter(), cp.Parameter()
    problem = cp.Problem(cp.Maximize(slope * x[0] + x[1]), [x[0] >= 1, x[1] >= 0, x[1] <= room])
    return problem, [{slope: -1, room: 2}, {slope: 1, room: 2}, {slope: -1, room: -2}, {slope: -3, room: 1}]


MODELS = [
    linear,
    markowitz,
    covariance_parameter,
    matrix_parameter,
    unconstrained,
    every_cone,
    variable_bounds,
    cone_exponent,
    complex_parameter,
    geometric,
    infeasible_and_unbounded,
]
