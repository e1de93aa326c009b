version: 1
name: ideal
description: float64 throughout, no limits and no time; the start for trying one limit at a time
# No hardware stands behind this preset: every figure is assumed.
clock: 1000 MHz         # assumed; no work costs a cycle
slowdown: 1
core:
  kind: rows
  neurons: 1024         # assumed
  queue: 0              # no limit
weights:
  bits: 64
  table: float64
  scope: projection
  assignment: nearest
  entry: float64
synapses:
  layout: indexed
  delay_bits: 0         # as many as the longest delay needs
  align: 1
ring:
  format: float64
  scale: weight
  shift: -1
state:
  voltage: float64
  current: float64
  current_unit: pA
  rounding: even
  overflow: saturate
  scheme: exact
  constants: host
  coefficient_bits: 24  # assumed; counts once voltage and current are both fixed-point
fabric:
  kind: bus
