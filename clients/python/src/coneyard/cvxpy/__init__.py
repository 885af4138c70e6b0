"""Coneyard as a CVXPY solver. Importing this makes `solver="CONEYARD"` work."""

from importlib.util import find_spec

if find_spec("cvxpy") is None:
    raise ModuleNotFoundError(
        "coneyard.cvxpy needs CVXPY: install coneyard with its [cvxpy] extra", name="cvxpy"
    )

from ._registration import CONEYARD, _register
from ._solutions import SweepSolutions
from ._solver import Coneyard
from ._sweep import sweep

_register()

__all__ = ["CONEYARD", "Coneyard", "SweepSolutions", "sweep"]
