"""Write elephant.json: two runs of spikes, with FR, CV and CC from Elephant and KS from SciPy.

Run it in this folder, with elephant and scipy installed.
"""

import json
from pathlib import Path

import elephant
import neo
import numpy as np
import quantities as pq
import scipy
from elephant.conversion import BinnedSpikeTrain
from elephant.spike_train_correlation import correlation_coefficient
from elephant.statistics import cv, isi, mean_firing_rate
from scipy.stats import ks_2samp

STEP_MS = 0.1
TRANSIENT = 1003  # steps; neither this nor the next is a whole number of bins
OBSERVED = 10007
NEURONS = 24


def draw(seed: int, gain: float) -> list[list[int]]:
    """Return each neuron's spike steps: some silent, some sparse, some with shared spikes."""
    rng = np.random.default_rng(seed)
    end = TRANSIENT + OBSERVED
    shared = rng.integers(1, end + 1, 30)
    trains = []
    for neuron in range(NEURONS):
        own = rng.integers(1, end + 1, rng.poisson(gain * (neuron // 2) ** 2 / 4))
        joined = shared[rng.random(len(shared)) < neuron / 60]
        edges = [TRANSIENT, TRANSIENT + 1, end] if neuron % 7 == 6 else []
        trains.append(sorted({int(s) for s in [*own, *joined, *edges]}))
    return trains


def measure(trains: list[list[int]]) -> dict[str, list[float]]:
    """Return the sorted measures. A spike is put in the middle of its step."""
    start, stop = TRANSIENT * STEP_MS * pq.ms, (TRANSIENT + OBSERVED) * STEP_MS * pq.ms
    observed = [
        neo.SpikeTrain([(s - 0.5) * STEP_MS for s in t if s > TRANSIENT], units="ms", t_start=start, t_stop=stop)
        for t in trains
    ]
    firing = [t for t in observed if len(t) > 0]
    rates = [float(mean_firing_rate(t).rescale("Hz")) for t in firing]
    matrix = correlation_coefficient(BinnedSpikeTrain(firing, bin_size=2 * pq.ms))
    return {
        "fr": sorted(rates + [0.0] * (NEURONS - len(firing))),
        "cv": sorted(float(cv(isi(t).magnitude)) for t in observed if len(t) >= 3),
        "cc": sorted(float(c) for c in matrix[np.triu_indices(len(firing), 1)] if np.isfinite(c)),
    }


def main() -> None:
    """Write the file."""
    trains = [draw(1, 1.0), draw(2, 1.5)]
    measures = [measure(t) for t in trains]
    case = {
        "version": 1,
        "made_with": f"Elephant {elephant.__version__}, SciPy {scipy.__version__}",
        "step_ms": STEP_MS,
        "transient": TRANSIENT,
        "observed": OBSERVED,
        "runs": [{"trains": t, "measures": m} for t, m in zip(trains, measures, strict=True)],
        "ks": {name: float(ks_2samp(measures[0][name], measures[1][name]).statistic) for name in measures[0]},
    }
    Path("elephant.json").write_text(json.dumps(case, separators=(",", ":")) + "\n")


if __name__ == "__main__":
    main()
