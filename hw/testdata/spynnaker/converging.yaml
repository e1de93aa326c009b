version: 1
dt: 0.1
neuron: {c_m: 250, tau_m: 10, tau_syn_ex: 0.5, tau_syn_in: 0.5, e_l: -65, v_th: -50, v_reset: -65, t_ref: 2}
populations:
  - {name: A, size: 600}
  - {name: B, size: 150}
  - {name: C, size: 200}
projections:
  - {from: A, to: C, total: 40000, weight: 700, delay: {normal: {mean: 1.5, std: 0.3}}}
  - {from: B, to: C, probability: 0.4, weight: {normal: {mean: 2500, std: 400}}, delay: 0.5}
  - {from: C, to: C, indegree: 150, weight: -5200, delay: {uniform: {min: 0.2, max: 6}}}
  - {from: C, to: B, indegree: 1, weight: 9000, delay: {uniform: {min: 0.2, max: 6}}}
