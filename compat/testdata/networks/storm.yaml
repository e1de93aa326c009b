# Input that overflows narrow formats. No neuron is ever refractory, so every saturation counts.
version: 1
dt: 0.1 ms
duration: 40 ms
transient: 0 ms
neuron: {c_m: 250, tau_m: 10, tau_syn_ex: 1.5, tau_syn_in: 0.8, e_l: -65, v_th: -50, v_reset: -66, t_ref: 0}
populations:
  - {name: E, size: 21, v0: {normal: {mean: -56, std: 3}}, poisson: {rate: 900, weight: 900}}
  - {name: I, size: 10, i_e: 1100, poisson: {rate: 60, weight: -30000}}
  - {name: Input, size: 4, spikes: input.csv}
projections:
  - {from: E, to: I, indegree: 8, weight: {lognormal: {mean: 500, std: 400}}, delay: 0.3}
  - {from: I, to: E, indegree: 3, weight: {normal: {mean: -1500, std: 400}}, delay: {uniform: {min: 0.1, max: 1}}}
  - {from: Input, to: E, indegree: 2, weight: {uniform: {min: 2000, max: 40000}}, delay: 0.1}
