# The smallest design that passed in: spikefit search networks/judged.yaml --vary weights.bits=1,2 --out stored/search
version: 1
name: fpga
description: "the Verilog row core, with table weights and fixed-point state"
silicon: false
clock: 200 MHz
slowdown: 1
core:
  kind: rows
  neurons: 256
  queue: 256
  memory: 0 B
  synapse_cores: 0
  poisson_core: false
weights:
  bits: 1
  bins: 0
  table: moment
  scope: projection
  assignment: nearest
  entry: 16
synapses:
  layout: indexed
  delay_bits: 0
  delay_stages: 0
  align: 1
  header: 0
  row_length: 0
ring:
  format: 24
  scale: weight
  shift: -1
  rate: 0 Hz
  sigma: 0
state:
  voltage: s16.15
  current: s16.15
  current_unit: pA
  rounding: nearest
  overflow: saturate
  scheme: exact
  coefficient_bits: 18
  constants: host
cycles:
  step: 1
  neuron: 16
  poisson: 16
  fetch: 4
  word: 0
  row: 4
  synapse: 1
  overlap: false
  transfer: 0
  gather: 0
  resend: 0
chips:
  cores: 0
  limit: 0
  memory: 0 B
  bandwidth: 0
fabric:
  kind: bus
  interval: 1
  latency: 2
  entries: 0
  wait: 0
  reinject: 0
crossbar:
  label_bits: 0
  circuits: 0
  parts: 0
  rows: 0
  bus_sources: 0
  driver_rows: 0
  chain: 0
  lanes: 0
  compensate: false
  delay: 0 ms
  hop_delay: 0 ms
  delay_spread: 0 ms
mismatch:
  tau_m: 0
  tau_syn_ex: 0
  tau_syn_in: 0
  t_ref: 0
  e_l: 0
  v_th: 0
  v_reset: 0
  gain_ex: 0
  gain_in: 0
  weight: 0
  noise: 0
