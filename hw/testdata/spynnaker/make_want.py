"""Write want.json: the ring-buffer shifts and stored weights of sPyNNaker on a virtual board.

Run it in this folder, with sPyNNaker and PyYAML installed.
"""

import csv
import json
import os
import tempfile
from importlib.metadata import version
from pathlib import Path
from typing import Any

import spynnaker.pyNN as sim
import yaml  # type: ignore[import-untyped]

HERE = Path(__file__).resolve().parent
CONFIG = "[Machine]\nvirtual_board = True\nversion = 5\nwidth = 8\nheight = 8\n"


def drawn(value: Any, scale: float, least: float) -> Any:
    """Turn a number or distribution of ours into PyNN's, as a magnitude."""
    if not isinstance(value, dict):
        return abs(value) * scale
    if "uniform" in value:
        bounds = value["uniform"]
        return sim.RandomDistribution("uniform", low=bounds["min"] * scale, high=bounds["max"] * scale)
    mean, std = abs(value["normal"]["mean"]) * scale, value["normal"]["std"] * scale
    return sim.RandomDistribution("normal_clipped", mu=mean, sigma=std, low=least, high=mean + 10 * std)


def connect(spec: dict[str, Any], populations: dict[str, Any], dt: float) -> tuple[Any, bool]:
    """Make a projection, and say whether it inhibits."""
    if "file" in spec:
        with (HERE / spec["file"]).open() as file:
            rows = [[float(cell) for cell in row] for row in list(csv.reader(file))[1:]]
        connector = sim.FromListConnector([(int(s), int(t), abs(w) / 1000, d) for s, t, w, d in rows])
        synapse, inhibits = sim.StaticSynapse(), rows[0][2] < 0
    else:
        if "indegree" in spec:
            connector = sim.FixedNumberPreConnector(spec["indegree"], with_replacement=True)
        elif "total" in spec:
            connector = sim.FixedTotalNumberConnector(spec["total"])
        else:
            connector = sim.FixedProbabilityConnector(spec["probability"])
        synapse = sim.StaticSynapse(weight=drawn(spec["weight"], 0.001, 0), delay=drawn(spec["delay"], 1, dt))
        inhibits = "-" in str(spec["weight"])
    receptor = "inhibitory" if inhibits else "excitatory"
    pre, post = populations[spec["from"]], populations[spec["to"]]
    return sim.Projection(pre, post, connector, synapse, receptor_type=receptor), inhibits


def measure(network: dict[str, Any]) -> dict[str, Any]:
    """Map a network, and read the shifts and the weights that are not drawn."""
    sim.setup(timestep=network["dt"])
    populations = {}
    for spec in network["populations"]:
        cells = populations[spec["name"]] = sim.Population(spec["size"], sim.IF_curr_exp())
        if drive := spec.get("poisson"):
            source = sim.Population(spec["size"], sim.SpikeSourcePoisson(rate=drive["rate"]))
            synapse = sim.StaticSynapse(weight=drive["weight"] / 1000, delay=network["dt"])
            sim.Projection(source, cells, sim.OneToOneConnector(), synapse)
    projections = [connect(spec, populations, network["dt"]) for spec in network["projections"]]
    kept = [
        (spec, inhibits, projection.get("weight", "list", with_address=False))
        for spec, (projection, inhibits) in zip(network["projections"], projections, strict=True)
        if not isinstance(spec.get("weight"), dict)
    ]
    sim.run(0)
    shifts = {name: list(cells._vertex.get_ring_buffer_shifts()) for name, cells in populations.items()}
    stored = {
        f"{spec['from']} -> {spec['to']}": sorted({float(w) * 2 ** (15 - shifts[spec["to"]][inhibits]) for w in weights})
        for spec, inhibits, weights in kept
    }
    sim.end()
    return {"shifts": shifts, "stored": stored}


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(scratch)
        os.environ["HOME"] = scratch
        Path(".spynnaker.cfg").write_text(CONFIG)
        networks = {path.name: measure(yaml.safe_load(path.read_text())) for path in sorted(HERE.glob("*.yaml"))}
    (HERE / "want.json").write_text(json.dumps({"spynnaker": version("sPyNNaker"), "networks": networks}) + "\n")


if __name__ == "__main__":
    main()
