# yaml-language-server: $schema=../docs/schemas/network.schema.json
#
# A small balanced network that fires asynchronously and irregularly. Inhibition
# dominates, so the mean input stays below threshold and fluctuations cause the spikes.
version: 1
description: a balanced network of 1,500 neurons with 150 inputs each
dt: 0.1 ms
duration: 10 s
transient: 500 ms

neuron:
  c_m: 250 pF
  tau_m: 10 ms
  tau_syn_ex: 0.5 ms
  tau_syn_in: 0.5 ms
  e_l: -65 mV
  v_th: -50 mV
  v_reset: -65 mV
  t_ref: 2 ms

populations:
  - name: E
    size: 1200
    rate: 17 Hz
    v0: &v0 {normal: {mean: -58 mV, std: 5 mV}}
    poisson: &drive {rate: 3600 Hz, weight: 200 pA}
  - name: I
    size: 300
    rate: 17 Hz
    v0: *v0
    poisson: *drive

projections:
  - from: E
    to: E
    indegree: 120
    weight: &w_e {normal: {mean: 200 pA, std: 20 pA}}
    delay: &d_e {normal: {mean: 1.5 ms, std: 0.75 ms}}
  - {from: E, to: I, indegree: 120, weight: *w_e, delay: *d_e}
  - from: I
    to: E
    indegree: 30
    weight: &w_i {normal: {mean: -1200 pA, std: 120 pA}}
    delay: &d_i {normal: {mean: 0.75 ms, std: 0.375 ms}}
  - {from: I, to: I, indegree: 30, weight: *w_i, delay: *d_i}
