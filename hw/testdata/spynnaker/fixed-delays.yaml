version: 1
dt: 1.0
neuron: {c_m: 250, tau_m: 10, tau_syn_ex: 0.5, tau_syn_in: 0.5, e_l: -65, v_th: -50, v_reset: -65, t_ref: 2}
populations:
  - {name: E, size: 400}
  - {name: I, size: 100}
projections:
  - {from: E, to: E, probability: 0.1, weight: 120, delay: 2}
  - {from: E, to: I, indegree: 250, weight: 333, delay: 1}
  - {from: I, to: E, indegree: 25, weight: -2100, delay: 3}
  - {from: I, to: I, total: 900, weight: -17, delay: 1}
