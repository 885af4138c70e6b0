"""What a small solve costs through the server at CONEYARD_URL, beside Clarabel in this process.

Usage: overhead.py [REPEATS]. The two solvers take turns, so that both meet the same load.
"""

import statistics
import sys
import time
import warnings
from collections.abc import Callable

import cvxpy as cp
import numpy as np
import pandas as pd
from pypfopt import EfficientFrontier
from skfolio.optimization import MeanRisk

from coneyard.cvxpy import CONEYARD

ASSETS = 20
WARM_UP_SOLVES = 100
RETURNS = pd.DataFrame(np.random.default_rng(1).normal(0.0005, 0.01, (250, ASSETS))).add_prefix("asset")
MEANS, COVARIANCE = 252 * RETURNS.mean(), 252 * RETURNS.cov()


def compiled_problem() -> Callable[[str], object]:
    def problem() -> cp.Problem:
        w = cp.Variable(ASSETS, nonneg=True)
        utility = MEANS.to_numpy() @ w - 5 * cp.quad_form(w, COVARIANCE.to_numpy())
        return cp.Problem(cp.Maximize(utility), [cp.sum(w) == 1])

    # CVXPY keeps a problem's compilation for one solver only.
    problems = {solver: problem() for solver in (CONEYARD, cp.CLARABEL)}
    return lambda solver: problems[solver].solve(solver=solver)


MODELS: dict[str, Callable[[str], object]] = {
    "CVXPY, compiled once": compiled_problem(),
    "PyPortfolioOpt": lambda solver: EfficientFrontier(MEANS, COVARIANCE, solver=solver).min_volatility(),
    "skfolio": lambda solver: MeanRisk(solver=solver).fit(RETURNS),
}


def milliseconds(solve: Callable[[str], object], solver: str) -> float:
    started = time.perf_counter()
    solve(solver)
    return 1000 * (time.perf_counter() - started)


def main() -> None:
    warnings.simplefilter("ignore")
    repeats = int(sys.argv[1]) if len(sys.argv) > 1 else 200
    for _ in range(WARM_UP_SOLVES):
        MODELS["CVXPY, compiled once"](CONEYARD)
    print("| Model | Clarabel, ms | Coneyard, ms | Median overhead, ms | Overhead of the fastest, ms |")
    print("| --- | --- | --- | --- | --- |")
    for name, solve in MODELS.items():
        turns = [(milliseconds(solve, cp.CLARABEL), milliseconds(solve, CONEYARD)) for _ in range(repeats)]
        theirs, ours = zip(*turns, strict=True)
        medians = statistics.median(theirs), statistics.median(ours)
        figures = [*medians, medians[1] - medians[0], min(ours) - min(theirs)]
        print(f"| {name} | {' | '.join(f'{figure:.1f}' for figure in figures)} |", flush=True)


if __name__ == "__main__":
    main()
