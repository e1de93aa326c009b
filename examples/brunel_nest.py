"""Run the network of brunel.yaml in NEST, and save it and its spikes for spikefit.

    python examples/brunel_nest.py out
    spikefit compare examples/brunel.yaml --recording out/spikes-*.dat
    spikefit compare out/network.json --chip fpga

The first comparison judges NEST's spikes; with --inhibition 1.2 it fails.
The second tries a chip on the very synapses that NEST drew.
"""

import argparse
import json
from pathlib import Path

import nest
import numpy as np

parser = argparse.ArgumentParser(description="Save a NEST network for spikefit.")
parser.add_argument("out", type=Path, help="a new folder for the files")
parser.add_argument("--inhibition", type=float, default=1, help="factor on its weights")
parser.add_argument("--seed", type=int, default=1)
args = parser.parse_args()
args.out.mkdir(parents=True)

TRANSIENT, DURATION = 500.0, 10_000.0
NEURON = {
    "C_m": 250.0,
    "tau_m": 20.0,
    "tau_syn_ex": 0.5,
    "tau_syn_in": 0.5,
    "E_L": 0.0,
    "V_th": 20.0,
    "V_reset": 10.0,
    "t_ref": 2.0,
}
POISSON = {"rate": 4500.0, "weight": 125.0}

nest.set(resolution=0.1, rng_seed=args.seed, local_num_threads=2)
nest.data_path = str(args.out)

# The neurons come first, so their ids run from 1 as spikefit expects.
populations = {
    name: nest.Create("iaf_psc_exp", size, NEURON)
    for name, size in (("E", 2000), ("I", 500))
}
neurons = populations["E"] + populations["I"]
neurons.V_m = nest.random.uniform(0, 20)
for name, indegree, mean in (("E", 200, 125.0), ("I", 50, -625.0 * args.inhibition)):
    nest.Connect(
        populations[name],
        neurons,
        {"rule": "fixed_indegree", "indegree": indegree, "allow_autapses": False},
        {"weight": nest.random.normal(mean, abs(mean) / 10), "delay": 1.5},
    )
drive = nest.Create("poisson_generator", {"rate": POISSON["rate"]})
nest.Connect(drive, neurons, syn_spec={"weight": POISSON["weight"], "delay": 0.1})
recorder = nest.Create("spike_recorder", {"record_to": "ascii", "label": "spikes"})
nest.Connect(neurons, recorder)

# One list with global ids holds all synapses between neurons.
columns = ["source", "target", "weight", "delay"]
synapses = nest.GetConnections(neurons, neurons).get(columns)
np.savetxt(
    args.out / "connections.txt",
    np.column_stack([synapses[column] for column in columns]),
    header=" ".join(columns),
    fmt="%.17g",
)
network = {
    "version": 1,
    "dt": nest.resolution,
    "transient": TRANSIENT,
    "duration": DURATION,
    "neuron": {key.lower(): value for key, value in NEURON.items()},
    "populations": [
        {
            "name": name,
            "size": len(nodes),
            "first_id": nodes[0].global_id,
            "v0": {"uniform": {"min": 0, "max": 20}},
            "poisson": POISSON,
        }
        for name, nodes in populations.items()
    ],
    "connections": "connections.txt",
}
(args.out / "network.json").write_text(json.dumps(network, indent=2) + "\n")

nest.Simulate(TRANSIENT + DURATION)
