version: 1
dt: 1.0
neuron: {c_m: 250, tau_m: 10, tau_syn_ex: 0.5, tau_syn_in: 0.5, e_l: -65, v_th: -50, v_reset: -65, t_ref: 2}
populations:
  - {name: A, size: 200}
  - {name: B, size: 50}
projections:
  - {from: A, to: B, probability: 0.5, weight: {uniform: {min: 500, max: 9000}}, delay: {uniform: {min: 1, max: 12}}}
  - {from: B, to: B, indegree: 20, weight: 3, delay: 4}
  - {from: B, to: A, probability: 0.2, weight: -6400, delay: {uniform: {min: 1, max: 30}}}
