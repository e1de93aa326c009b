# yaml-language-server: $schema=../docs/schemas/network.schema.json
#
# A balanced network that is small enough for the iCEBreaker board, on the chip of
# icebreaker-chip.yaml.
version: 1
description: a balanced network of 40 neurons for the iCEBreaker board
dt: 0.1 ms
duration: 10 s
transient: 200 ms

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
    size: 32
    v0: &v0 {uniform: {min: -65 mV, max: -50 mV}}
    poisson: &drive {rate: 3600 Hz, weight: 220 pA}
  - name: I
    size: 8
    v0: *v0
    poisson: *drive

projections:
  - from: E
    to: E
    indegree: 16
    weight: &w_e {normal: {mean: 200 pA, std: 40 pA}}
    delay: &delay {uniform: {min: 0.5 ms, max: 1.5 ms}}
  - {from: E, to: I, indegree: 16, weight: *w_e, delay: *delay}
  - from: I
    to: E
    indegree: 4
    weight: &w_i {normal: {mean: -1200 pA, std: 240 pA}}
    delay: *delay
  - {from: I, to: I, indegree: 4, weight: *w_i, delay: *delay}
