"""Coneyard as a CVXPY solver."""

from importlib.util import find_spec

if find_spec("cvxpy") is None:
    raise ModuleNotFoundError(
        "coneyard.cvxpy needs CVXPY: install coneyard with its [cvxpy] extra", name="cvxpy"
    )

from ._solutions import SweepSolutions
from ._solver import Coneyard
from ._sweep import sweep

__all__ = ["Coneyard", "SweepSolutions", "sweep"]
