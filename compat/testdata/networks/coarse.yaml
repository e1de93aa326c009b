# Steps of 1 ms, and synapses as slow as the membrane.
version: 1
dt: 1 ms
duration: 300 ms
transient: 0 ms
neuron: {c_m: 250, tau_m: 10, tau_syn_ex: 10, tau_syn_in: 10, e_l: -65, v_th: -50, v_reset: -70, t_ref: 2.5}
populations:
  - {name: E, size: 33, v0: {uniform: {min: -70, max: -50}}, poisson: {rate: 2500, weight: 18}}
  - {name: I, size: 8, i_e: 330, neuron: {tau_syn_ex: 0.3, tau_syn_in: 25}}
projections:
  - {from: E, to: I, indegree: 10, weight: {normal: {mean: 500, std: 100}}, delay: {uniform: {min: 1, max: 20}}}
  - {from: I, to: E, indegree: 2, weight: {normal: {mean: -60, std: 10}}, delay: 2}
