"""Write the two weight matrices of network.yaml beside this script."""

from pathlib import Path

import numpy as np
from scipy import sparse

here = Path(__file__).parent
rng = np.random.default_rng(1)

# A dense layer as y = Wx has it: one row for each target, here in nA.
hidden = rng.normal(0.03, 0.12, size=(80, 100)).astype(np.float32)
np.save(here / "hidden.npy", hidden)

# A sparse layer with one row for each source, in pA.
output = rng.normal(150, 150, size=(80, 60)) * (rng.random((80, 60)) < 0.3)
sparse.save_npz(here / "output.npz", sparse.csr_matrix(output.astype(np.float32)))
