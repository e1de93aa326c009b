version: 1
name: fpga
description: the Verilog row core, with table weights and fixed-point state
# Widths and sizes are choices of our own design. Cycle costs are those of the Verilog.
clock: 200 MHz          # assumed; what a part reaches is for its own tools to say
slowdown: 1
core:
  kind: rows
  neurons: 256          # assumed
  queue: 256            # assumed
  multipliers: 1        # assumed
weights:
  bits: 2               # assumed; Dasbach et al. 2021 found 1 enough for the microcircuit
  table: moment
  scope: projection
  assignment: nearest
  entry: 16             # assumed
synapses:
  layout: indexed
  delay_bits: 0         # as many as the longest delay needs
  align: 1
ring:
  format: 24            # assumed; 256 of the largest weights in one step
  scale: weight
  shift: -1
state:
  voltage: s16.15       # assumed
  current: s16.15       # assumed
  current_unit: pA
  rounding: nearest
  overflow: saturate
  scheme: exact
  constants: host
  coefficient_bits: 18  # assumed
cycles:
  step: 1               # the Verilog
  neuron: 16            # the Verilog; enough for stochastic rounding. Other models than the default take their schedule's
  poisson: 16           # the Verilog; enough for the longest Poisson table
  fetch: 4              # the Verilog
  row: 4                # the Verilog
  synapse: 1            # the Verilog
fabric:
  kind: bus
  interval: 1           # the Verilog
  latency: 2            # the Verilog
