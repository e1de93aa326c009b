version: 1
base: ideal
name: brainscales2
description: BrainScaleS-2; analog chips with 6-bit synapses, 1,000 times faster than biology
# Sources: DOC, the introduction in brainscales2-demos. CO, halco. HAL, haldls.
# CRA, Cramer et al., on one calibrated chip at one operating point, and their matched model.
silicon: true
clock: 250 MHz          # DOC
slowdown: 1e-3          # DOC
core:
  kind: crossbar
  neurons: 256          # CO: the circuits of one hemisphere
  queue: 16             # assumed; events that can wait for one bus
weights:
  bits: 6               # DOC
  table: linear         # DOC
  scope: core           # DOC: a shared bias current; one for each sign is assumed
  assignment: nearest   # assumed
  entry: 16             # assumed; stands for that current
synapses:
  align: 16             # HAL: 4 of the 16 bits trim the correlation sensor
crossbar:
  label_bits: 6         # DOC
  circuits: 1           # assumed; join more for more inputs
  rows: 256             # CO
  driver_rows: 2        # CO
  lanes: 4              # CO: the PADI buses of a hemisphere
  compensate: false
  delay: 1 ms           # CRA; assumed between chips too
  delay_spread: 0.1 ms  # CRA
mismatch:
  tau_m: 0.07           # CRA
  tau_syn_ex: 0.06      # CRA
  tau_syn_in: 0.04      # CRA
  t_ref: 0              # HAL: a digital counter
  e_l: 0.15             # CRA
  v_th: 0.02            # CRA
  v_reset: 0.02         # CRA
  gain_ex: 0.18         # CRA
  gain_in: 0.15         # CRA
  weight: 0             # no figure was found
  noise: 0.007          # CRA
chips:
  cores: 2              # CO
  limit: 0              # assumed; the links between chips are not modelled
fabric:
  kind: events
  interval: 2           # DOC: an event every 8 ns
