# yaml-language-server: $schema=../docs/schemas/network.schema.json
#
# A sparse random network of excitatory and inhibitory neurons after Brunel (2000),
# at a fifth of his size and with exponential synaptic currents. Inhibition is five
# times as strong as excitation, and the neurons fire asynchronously.
# brunel_nest.py builds the same network in NEST.
version: 1
description: a Brunel network of 2,500 neurons with 250 inputs each
dt: 0.1 ms
duration: 10 s
transient: 500 ms

neuron:
  c_m: 250 pF
  tau_m: 20 ms
  tau_syn_ex: 0.5 ms
  tau_syn_in: 0.5 ms
  e_l: 0 mV
  v_th: 20 mV
  v_reset: 10 mV
  t_ref: 2 ms

populations:
  - name: E
    size: 2000
    rate: 19 Hz   # measured; --scale and size use it
    v0: &v0 {uniform: {min: 0 mV, max: 20 mV}}
    poisson: &drive {rate: 4500 Hz, weight: 125 pA}
  - name: I
    size: 500
    rate: 19 Hz
    v0: *v0
    poisson: *drive

projections:
  - from: E
    to: E
    indegree: 200
    weight: &excitatory {normal: {mean: 125 pA, std: 12.5 pA}}
    delay: 1.5 ms
  - {from: E, to: I, indegree: 200, weight: *excitatory, delay: 1.5 ms}
  - from: I
    to: E
    indegree: 50
    weight: &inhibitory {normal: {mean: -625 pA, std: 62.5 pA}}
    delay: 1.5 ms
  - {from: I, to: I, indegree: 50, weight: *inhibitory, delay: 1.5 ms}
