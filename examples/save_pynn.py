"""Build a small network in PyNN, and save it and its spikes for spikefit.

    python examples/save_pynn.py out
    spikefit compare out/network.json --chip fpga
    spikefit compare out/network.json --recording out/spikes.csv

Any PyNN backend will do in place of NEST.
"""

import argparse
import itertools
import json
from pathlib import Path

import pyNN.nest as sim

parser = argparse.ArgumentParser(description="Save a PyNN network for spikefit.")
parser.add_argument("out", type=Path, help="a new folder for the files")
out = parser.parse_args().out
out.mkdir(parents=True)

DT, TRANSIENT, DURATION = 0.1, 500.0, 10_000.0
RATE, WEIGHT = 3600.0, 0.2  # of each neuron's Poisson input, in Hz and nA
# For each parameter of IF_curr_exp: its value, spikefit's key and PyNN's unit.
NEURON = {
    "cm": (0.25, "c_m", "nF"),
    "tau_m": (10.0, "tau_m", "ms"),
    "tau_syn_E": (0.5, "tau_syn_ex", "ms"),
    "tau_syn_I": (0.5, "tau_syn_in", "ms"),
    "v_rest": (-65.0, "e_l", "mV"),
    "v_thresh": (-50.0, "v_th", "mV"),
    "v_reset": (-65.0, "v_reset", "mV"),
    "tau_refrac": (2.0, "t_ref", "ms"),
}

sim.setup(timestep=DT, spike_precision="on_grid")
rng = sim.NumpyRNG(seed=1)
cell = sim.IF_curr_exp(**{name: value for name, (value, _, _) in NEURON.items()})
exc = sim.Population(400, cell, label="E")
inh = sim.Population(100, cell, label="I")

for population in (exc, inh):
    population.record("spikes")
    drive = sim.Population(population.size, sim.SpikeSourcePoisson(rate=RATE))
    sim.Projection(
        drive, population, sim.OneToOneConnector(), sim.StaticSynapse(weight=WEIGHT)
    )

projections = []
for pre, post in itertools.product((exc, inh), repeat=2):
    receptor, mean = ("excitatory", 0.2) if pre is exc else ("inhibitory", -1.2)
    weight = sim.RandomDistribution("normal", (mean, abs(mean) / 10), rng=rng)
    projection = sim.Projection(
        pre,
        post,
        sim.FixedProbabilityConnector(0.1, rng=rng),
        sim.StaticSynapse(weight=weight, delay=1.5),
        receptor_type=receptor,
    )
    # PyNN's header tells spikefit that the weights are in nA.
    file = f"{pre.label}-{post.label}.txt"
    projection.save(["weight", "delay"], str(out / file), format="list")
    projections.append(
        {"from": pre.label, "to": post.label, "file": file, "receptor": receptor}
    )

network = {
    "version": 1,
    "dt": DT,
    "transient": TRANSIENT,
    "duration": DURATION,
    "neuron": {key: f"{value} {unit}" for value, key, unit in NEURON.values()},
    "populations": [
        {
            "name": population.label,
            "size": population.size,
            "poisson": {"rate": RATE, "weight": f"{WEIGHT} nA"},
        }
        for population in (exc, inh)
    ],
    "projections": projections,
}
(out / "network.json").write_text(json.dumps(network, indent=2) + "\n")

sim.run(TRANSIENT + DURATION)
with (out / "spikes.csv").open("w") as spikes:
    spikes.write("population,neuron,time_ms\n")
    for population in (exc, inh):
        for train in population.get_data().segments[0].spiketrains:
            neuron = train.annotations["source_index"]
            for time in train.rescale("ms").magnitude:
                spikes.write(f"{population.label},{neuron},{time:.3f}\n")
sim.end()
