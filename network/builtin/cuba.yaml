# CUBA, the current-based benchmark of Brette et al. (2007), after Vogels and Abbott (2005).
#
# The resting potential lies above the threshold, so the network needs no input. The
# benchmark's weights of 1.62 mV and -9 mV are these currents times the membrane's 100 MOhm.
# Only scaling and the bandwidth use `rate`, which is from a golden run of seed 1.
version: 1
name: cuba
description: the current-based benchmark network of 4,000 neurons, which needs no input
dt: 0.1 ms
duration: 5 s
transient: 200 ms
neuron: {c_m: 200 pF, tau_m: 20 ms, tau_syn_ex: 5 ms, tau_syn_in: 10 ms, e_l: -49 mV, v_th: -50 mV, v_reset: -60 mV, t_ref: 5 ms}
populations:
  - {name: E, size: 3200, v0: {uniform: {min: -60 mV, max: -50 mV}}, rate: 5.6 Hz}
  - {name: I, size: 800, v0: {uniform: {min: -60 mV, max: -50 mV}}, rate: 5.6 Hz}
projections:
  - {from: E, to: [E, I], probability: 0.02, weight: 16.2 pA, delay: 0.1 ms}
  - {from: I, to: [E, I], probability: 0.02, weight: -90 pA, delay: 0.1 ms}
