# One neuron on a constant current, just above its threshold.
version: 1
duration: 2 s
populations:
  - {name: N, size: 1, neuron: {i_e: 376 pA}}
