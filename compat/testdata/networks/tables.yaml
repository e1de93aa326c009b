# Neurons with parameters of their own, and listed synapses of both signs.
version: 1
dt: 0.1 ms
duration: 50 ms
transient: 0 ms
neuron: {c_m: 250, tau_m: 10, tau_syn_ex: 1, tau_syn_in: 2, e_l: -65, v_th: -50, v_reset: -65, t_ref: 2}
populations:
  - {name: Own, size: 20, file: cells.csv, poisson: {rate: 3000, weight: 60}}
  - {name: Biased, size: 11, file: biases.csv, v0: {uniform: {min: -65, max: -50}}}
  - {name: Input, size: 4, spikes: input.csv}
projections:
  - {from: Own, to: Biased, file: synapses.csv}
  - {from: Own, to: Own, indegree: 4, weight: {normal: {mean: 80, std: 25}}, delay: 1}
  - {from: Biased, to: Own, indegree: 3, weight: {normal: {mean: -150, std: 40}}, delay: 0.6}
  - {from: Input, to: Own, indegree: 1, weight: 300, delay: 0.2}
