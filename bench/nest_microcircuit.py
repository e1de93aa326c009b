"""Time the cortical microcircuit in NEST, and print what `spikefit run --json` would.

This is the fixed-total-number model of Dasbach et al. (2021), with Poisson drive.
"""

import argparse
import csv
import json
import math
import time
from pathlib import Path
from typing import Any

import nest  # type: ignore[import-untyped,import-not-found,unused-ignore]

DATA = Path(__file__).resolve().parent.parent / "testdata" / "microcircuit"
NAMES = ["L23E", "L23I", "L4E", "L4I", "L5E", "L5I", "L6E", "L6I"]
SIZES = [20683, 5834, 21915, 5479, 4850, 1065, 14395, 2948]
EXTERNAL_INDEGREES = [1600, 1500, 2100, 1900, 2000, 1900, 2900, 2100]
V0_MEANS = [-68.28, -63.16, -63.33, -63.45, -63.11, -61.66, -66.72, -61.43]
V0_STDS = [5.36, 4.57, 4.74, 4.94, 4.94, 4.55, 5.46, 4.48]
STEP = 0.1  # ms
TRANSIENT = 1000.0  # ms
TAU_SYN = 0.5  # ms
WEIGHT = 87.81  # pA
EXTERNAL_RATE = 8.0  # Hz
NEURON = {
    "C_m": 250.0,
    "tau_m": 10.0,
    "tau_syn_ex": TAU_SYN,
    "tau_syn_in": TAU_SYN,
    "E_L": -65.0,
    "V_th": -50.0,
    "V_reset": -65.0,
    "t_ref": 2.0,
}


def read_table(name: str) -> list[list[float]]:
    """Return the numbers of a CSV file, without its header and its first column."""
    with (DATA / name).open(newline="") as file:
        return [[float(cell) for cell in row[1:]] for row in list(csv.reader(file))[1:]]


def synapse_counts(target: int) -> list[int]:
    """Return the full-scale number of synapses onto a population from each one."""
    row = read_table("connection-probabilities.csv")[target]
    pairs = [SIZES[target] * size for size in SIZES]
    return [int(math.log(1 - p) / math.log((n - 1) / n)) for p, n in zip(row, pairs, strict=True)]


def mean_weight(target: int, source: int) -> float:
    """Return the full-scale mean weight of a projection, in pA."""
    if source % 2:
        return -4 * WEIGHT
    return 2 * WEIGHT if (NAMES[source], NAMES[target]) == ("L4E", "L23E") else WEIGHT


def create(target: int, scale: float) -> Any:
    """Create a population with its drive; a current restores the input lost to scaling."""
    rates = [row[0] for row in read_table("rates.csv")]
    drive = EXTERNAL_RATE * EXTERNAL_INDEGREES[target]
    mean_input = drive * WEIGHT + sum(
        count / SIZES[target] * mean_weight(target, source) * rates[source]
        for source, count in enumerate(synapse_counts(target))
    )
    own = {
        "I_e": (1 - math.sqrt(scale)) * mean_input * TAU_SYN / 1000,
        "V_m": nest.random.normal(V0_MEANS[target], V0_STDS[target]),
    }
    neurons = nest.Create("iaf_psc_exp", round(SIZES[target] * scale), NEURON | own)
    generator = nest.Create("poisson_generator", params={"rate": drive * scale})
    synapse = {"weight": WEIGHT / math.sqrt(scale), "delay": 1.5}
    nest.Connect(generator, neurons, syn_spec=synapse)
    return neurons


def connect(populations: list[Any], target: int, scale: float) -> None:
    """Make the synapses onto a population."""
    # A thread holds at most 2**27 synapses of one model.
    model = f"onto_{NAMES[target]}"
    nest.CopyModel("static_synapse", model)
    for source, count in enumerate(synapse_counts(target)):
        total = round(count * scale**2)
        if total == 0:
            continue
        weight = mean_weight(target, source) / math.sqrt(scale)
        clip, delay = (nest.math.max, 1.5) if weight > 0 else (nest.math.min, 0.75)
        nest.Connect(
            populations[source],
            populations[target],
            {"rule": "fixed_total_number", "N": total, "allow_autapses": False},
            {
                "synapse_model": model,
                "weight": clip(nest.random.normal(weight, abs(weight) / 10), 0.0),
                "delay": nest.math.max(nest.random.normal(delay, delay / 2), STEP),
            },
        )


def main() -> None:
    """Build, simulate and report."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--threads", type=int, default=2)
    parser.add_argument("--scale", type=float, default=1.0)
    parser.add_argument("--seconds", type=float, default=1.0, help="observed time")
    args = parser.parse_args()

    nest.set_verbosity("M_ERROR")
    nest.set(resolution=STEP, local_num_threads=args.threads, rng_seed=1)
    started = time.perf_counter()
    populations = [create(target, args.scale) for target in range(len(NAMES))]
    recorders = nest.Create("spike_recorder", len(NAMES), {"start": TRANSIENT})
    for target, neurons in enumerate(populations):
        connect(populations, target, args.scale)
        nest.Connect(neurons, recorders[target])
    nest.Prepare()  # sorts the synapses, which is part of building
    built = time.perf_counter()
    nest.Run(TRANSIENT + 1000 * args.seconds)
    finished = time.perf_counter()
    nest.Cleanup()

    rates = [
        {"name": name, "rate_hz": recorder.n_events / len(neurons) / args.seconds}
        for name, neurons, recorder in zip(NAMES, populations, recorders, strict=True)
    ]
    report = {
        "build_seconds": built - started,
        "simulate_seconds": finished - built,
        "model_seconds": TRANSIENT / 1000 + args.seconds,
        "populations": rates,
    }
    print(json.dumps(report))


if __name__ == "__main__":
    main()
