version: 1
dt: 0.1
neuron: {c_m: 250, tau_m: 10, tau_syn_ex: 0.5, tau_syn_in: 0.5, e_l: -65, v_th: -50, v_reset: -65, t_ref: 2}
populations:
  - {name: A, size: 12}
  - {name: B, size: 4}
projections:
  - {from: A, to: B, file: listed-ex.csv}
  - {from: B, to: A, file: listed-in-1ms.csv}
