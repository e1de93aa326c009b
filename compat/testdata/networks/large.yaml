# More neurons than a core, a block of the kernels or a thread takes.
version: 1
dt: 0.1 ms
duration: 8 ms
transient: 0 ms
neuron: {c_m: 250, tau_m: 10, tau_syn_ex: 0.5, tau_syn_in: 1, e_l: -65, v_th: -50, v_reset: -65, t_ref: 2}
populations:
  - {name: E, size: 2300, v0: {normal: {mean: -56, std: 4}}, poisson: {rate: 10000, weight: 87.81}}
  - {name: I, size: 301, v0: {normal: {mean: -56, std: 4}}, i_e: 400}
projections:
  - {from: E, to: E, indegree: 3, weight: {normal: {mean: 150, std: 30}}, delay: {uniform: {min: 0.1, max: 1}}}
  - {from: E, to: I, indegree: 10, weight: 100, delay: 0.5}
  - {from: I, to: E, indegree: 2, weight: {normal: {mean: -300, std: 30}}, delay: 0.4}
