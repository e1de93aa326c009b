version: 1
dt: 0.1
neuron: {c_m: 250, tau_m: 10, tau_syn_ex: 0.5, tau_syn_in: 0.5, e_l: -65, v_th: -50, v_reset: -65, t_ref: 2}
populations:
  - {name: E, size: 250, poisson: {rate: 12800, weight: 87.81}}
  - {name: I, size: 80, poisson: {rate: 3600, weight: 900}}
projections:
  - {from: E, to: E, total: 30000, weight: 87.81, delay: {normal: {mean: 1.5, std: 0.3}}}
  - {from: I, to: E, total: 9000, weight: {normal: {mean: -351, std: 35}}, delay: {normal: {mean: 1.5, std: 0.3}}}
  - {from: E, to: I, indegree: 3, weight: 45, delay: 0.5}
