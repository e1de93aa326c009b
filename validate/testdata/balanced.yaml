# Asynchronous and irregular: inhibition dominates, and its delays are spread.
version: 1
dt: 0.5 ms
duration: 10 s
transient: 200 ms
neuron: {c_m: 250 pF, tau_m: 20 ms, tau_syn_ex: 2 ms, tau_syn_in: 2 ms,
         e_l: -65 mV, v_th: -50 mV, v_reset: -65 mV, t_ref: 2 ms}
populations:
  - {name: E, size: 800, v0: {uniform: {min: -65 mV, max: -50 mV}}, poisson: {rate: 8000 Hz, weight: 25 pA}}
  - {name: I, size: 200, v0: {uniform: {min: -65 mV, max: -50 mV}}, poisson: {rate: 8000 Hz, weight: 25 pA}}
projections:
  - {from: E, to: E, indegree: 40, weight: &e {normal: {mean: 50 pA, std: 7.5 pA}}, delay: &d {uniform: {min: 0.5 ms, max: 4 ms}}}
  - {from: E, to: I, indegree: 40, weight: *e, delay: *d}
  - {from: I, to: E, indegree: 20, weight: &i {normal: {mean: -300 pA, std: 45 pA}}, delay: *d}
  - {from: I, to: I, indegree: 20, weight: *i, delay: *d}
