version: 1
base: ideal
name: brainscales1
description: BrainScaleS-1; a wafer of analog chips with 4-bit synapses, 10,000 times faster than biology
# Sources: GB, the HBP SP9 guidebook. CO1, halco. HALBE, halbe. MAR, marocco. STHAL, sthal.
# MC and RN, the microcircuit and the random network of brainscales1-demos (Schmidt et al. 2025).
silicon: true
clock: 100 MHz          # STHAL
slowdown: 1e-4          # MC, GB
core:
  kind: crossbar
  neurons: 512          # CO1: the circuits of one chip
  queue: 8              # assumed; events that can wait for one bus
weights:
  bits: 4               # MC, GB
  table: linear         # GB; the parasitic term is left out
  scope: row            # MAR: a row's largest weight sets its scale
  assignment: stochastic # MAR
  entry: 16             # assumed; stands for a 10-bit voltage and a divisor
crossbar:
  label_bits: 4         # HALBE; the address's other two bits are matched for each half row
  circuits: 8           # MC, RN
  parts: 4              # CO1, HALBE: two arrays, each with even and odd columns
  rows: 224             # CO1
  bus_sources: 59       # MAR
  driver_rows: 4        # CO1: two rows, or four half rows
  chain: 3              # MAR
  compensate: false
  delay: 0.6444 ms      # MC
  hop_delay: 0.0397 ms  # MC
  delay_spread: 0.1 ms  # MC
mismatch:
  tau_m: 0.2            # RN: 2 of 10 ms
  tau_syn_ex: 0.133     # RN: 0.4 of 3 ms
  tau_syn_in: 0.067     # RN: 0.2 of 3 ms
  t_ref: 0.5            # RN: 1 of 2 ms
  e_l: 0.133            # MC: 2 mV, over the model's gap of 15 mV
  v_th: 0.073           # MC: 1.1 mV
  v_reset: 0.107        # MC: 1.6 mV
  weight: 0.1           # MC; RN has 0.5
  noise: 0              # no figure was found
chips:
  cores: 1              # CO1
  limit: 0              # a wafer has 384 (GB)
fabric:
  kind: events
  interval: 2           # assumed; about one event in two clocks is recalled, and not confirmed
