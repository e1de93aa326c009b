# yaml-language-server: $schema=../../docs/schemas/network.schema.json
#
# Three layers joined by weight matrices, which make_weights.py wrote.
version: 1
name: feedforward
description: three layers joined by a dense and a sparse weight matrix
dt: 0.1 ms
duration: 10 s
transient: 200 ms

neuron:
  c_m: 250 pF
  tau_m: 10 ms
  tau_syn_ex: 2 ms
  tau_syn_in: 2 ms
  e_l: -65 mV
  v_th: -50 mV
  v_reset: -65 mV
  t_ref: 2 ms

populations:
  - {name: Input, size: 100, poisson: {rate: 900 Hz, weight: 200 pA}}
  - {name: Hidden, size: 80, i_e: 200 pA}
  - {name: Output, size: 60, i_e: 200 pA}

projections:
  - {from: Input, to: Hidden, file: hidden.npy, rows: target, weight_unit: nA, delay: 1 ms}
  - {from: Hidden, to: Output, file: output.npz, rows: source, weight_unit: pA, delay: 1 ms}
