"""Times skfolio's walk-forward on the prices and settings that arrive as JSON on standard input."""

import json
import sys
import time
import warnings

import numpy as np
from skfolio import RiskMeasure
from skfolio.model_selection import WalkForward, cross_val_predict
from skfolio.optimization import MeanRisk

warnings.simplefilter("ignore")
request = json.load(sys.stdin)
prices = np.array(request["prices"])
measure = RiskMeasure(request["risk"])
seconds = []
for _ in range(request["repeats"]):
    started = time.process_time()
    walk = WalkForward(test_size=request["every"], train_size=request["lookback"])
    periods = cross_val_predict(MeanRisk(risk_measure=measure), prices[1:] / prices[:-1] - 1, cv=walk, n_jobs=1)
    seconds.append(time.process_time() - started)
json.dump({"seconds": min(seconds), "weights": [period.weights.tolist() for period in periods]}, sys.stdout)
