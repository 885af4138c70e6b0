#!/usr/bin/env bash
# Installs the package as a user would, into a new environment, then lints, type-checks and tests it.
# The tests start servers from the built command. Arguments go to pytest.
set -euo pipefail
cd "$(dirname "$0")/../.."

environment=$(mktemp -d)
trap 'rm -rf "$environment"' EXIT
"${PYTHON:-python3}" -m venv "$environment"
export PATH=$environment/bin:$PATH PIP_DISABLE_PIP_VERSION_CHECK=1

pip install --quiet './clients/python[cvxpy]'
# Before the tools are installed, so that none of their dependencies can stand in for a missing one.
python -c 'from coneyard.cvxpy import Coneyard'
cvxpy=$(python -c 'import cvxpy; print(cvxpy.__version__)')
pip install --quiet './clients/python[cvxpy,dev,peers]'
# skfolio brings cvxpy-base, which writes another version of CVXPY over the same files.
pip install --quiet --force-reinstall --no-deps "cvxpy==$cvxpy"
node scripts/ensure-built.js

cd clients/python
ruff format --check
ruff check
mypy
pytest "$@"
