version: 1
dt: 0.1
neuron: {c_m: 250, tau_m: 10, tau_syn_ex: 0.5, tau_syn_in: 0.5, e_l: -65, v_th: -50, v_reset: -65, t_ref: 2}
populations:
  - {name: A, size: 4000}
  - {name: B, size: 20}
projections:
  - {from: A, to: B, indegree: 4000, weight: {normal: {mean: 87.8, std: 8.78}}, delay: {normal: {mean: 1.5, std: 0.3}}}
  - {from: B, to: A, indegree: 10, weight: -351.2, delay: {normal: {mean: 1.5, std: 0.3}}}
