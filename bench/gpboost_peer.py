"""Time GPBoost with 30 neighbours, and print seconds.

gpboost_peer.py likelihood FILE SHAPE    the set-up, and one likelihood
gpboost_peer.py satellite FOLDER         the fit, and the prediction; its scores go to stderr
"""

import sys
import time

import numpy as np
from gpboost import GPModel
from numpy.typing import NDArray
from spatial_rows import scores


def table(path: str) -> NDArray[np.float64]:
    """GPBoost misreads a column of values that is not contiguous."""
    return np.asfortranarray(np.loadtxt(path, delimiter=",", skiprows=1))


def model_for(data: NDArray[np.float64], shape: float) -> GPModel:
    return GPModel(
        gp_coords=data[:, :2],
        cov_function="matern",
        cov_fct_shape=shape,
        gp_approx="vecchia",
        num_neighbors=30,
        likelihood="gaussian",
    )


def likelihood(path: str, shape: str) -> None:
    data, times = table(path), [time.perf_counter()]
    model = model_for(data, float(shape))
    # Its range is half of ours.
    for scale in (0.05, 0.051, 0.052, 0.053):
        model.neg_log_likelihood(cov_pars=np.array([0.1, 1, scale]), y=data[:, 2])
        times.append(time.perf_counter())
    each = float(np.median(np.diff(times)[1:]))
    print(times[1] - times[0] - each, each)


def satellite(folder: str) -> None:
    train, test = (table(f"{folder}/satellite-{part}.csv") for part in ("train", "test"))
    trend, test_trend = (
        np.column_stack([np.ones(len(data)), data[:, :2]]) for data in (train, test)
    )
    started = time.perf_counter()
    model = model_for(train, 0.5)
    model.fit(y=train[:, 2], X=trend)
    fitted = time.perf_counter()
    predicted = model.predict(gp_coords_pred=test[:, :2], X_pred=test_trend, predict_var=True)
    print(fitted - started, time.perf_counter() - fitted)
    print(
        "GPBoost:", scores(test[:, 2], predicted["mu"], np.sqrt(predicted["var"])), file=sys.stderr
    )


if __name__ == "__main__":
    if sys.argv[1] == "satellite":
        satellite(sys.argv[2])
    else:
        likelihood(sys.argv[2], sys.argv[3])
