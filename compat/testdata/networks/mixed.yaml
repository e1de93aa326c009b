# Unequal time constants, every rule and distribution, a spike source, input of both signs,
# long delays, and refractory times from none to long.
version: 1
dt: 0.1 ms
duration: 50 ms
transient: 0 ms
neuron: {c_m: 250, tau_m: 10, tau_syn_ex: 0.7, tau_syn_in: 3, e_l: -65, v_th: -50, v_reset: -68, t_ref: 1.25}
populations:
  - {name: E, size: 41, v0: {normal: {mean: -56, std: 4}}, i_e: -150, poisson: {rate: 11000, weight: 90}}
  - {name: Input, size: 4, spikes: input.csv}
  - {name: I, size: 13, v0: -52, i_e: 900, poisson: {rate: 900, weight: -110}, neuron: {c_m: 180, tau_m: 7, tau_syn_ex: 2, tau_syn_in: 0.9, t_ref: 0}}
  - {name: Slow, size: 9, i_e: 420, neuron: {tau_m: 20, e_l: -60, v_th: -54.5, v_reset: -57, t_ref: 17}}
projections:
  - {from: E, to: E, total: 300, weight: {lognormal: {mean: 70, std: 60}}, delay: {uniform: {min: 0.1, max: 5}}}
  - {from: E, to: I, probability: 0.2, weight: {uniform: {min: 20, max: 160}}, delay: {normal: {mean: 1.5, std: 0.7}}}
  - {from: I, to: E, indegree: 3, weight: {lognormal: {mean: -90, std: 40}}, delay: 0.8}
  - {from: I, to: Slow, indegree: 2, weight: {normal: {mean: -120, std: 30}}, delay: 3.3}
  - {from: Slow, to: I, indegree: 2, weight: -200, delay: 0.1}
  - {from: Input, to: E, indegree: 1, weight: 400, delay: 0.5}
  - {from: Input, to: Slow, indegree: 2, weight: 250, delay: 2}
