# Equal synaptic time constants, so that one current would do, and Poisson input.
version: 1
dt: 0.1 ms
duration: 50 ms
transient: 0 ms
neuron: {c_m: 250, tau_m: 10, tau_syn_ex: 0.5, tau_syn_in: 0.5, e_l: -65, v_th: -50, v_reset: -65, t_ref: 2}
populations:
  - {name: E, size: 70, v0: {normal: {mean: -56, std: 4}}, poisson: {rate: 11000, weight: 87.81}}
  - {name: I, size: 19, v0: {uniform: {min: -65, max: -50}}, poisson: {rate: 10000, weight: 87.81}}
projections:
  - {from: E, to: E, indegree: 12, weight: {normal: {mean: 87.81, std: 20}}, delay: {normal: {mean: 1, std: 0.3}}}
  - {from: E, to: I, indegree: 12, weight: {normal: {mean: 87.81, std: 20}}, delay: 0.7}
  - {from: I, to: E, indegree: 4, weight: {normal: {mean: -351, std: 80}}, delay: {uniform: {min: 0.1, max: 1.2}}}
  - {from: I, to: I, indegree: 4, weight: -351, delay: 0.1}
