version: 1
dt: 0.1 ms
duration: 20 ms
transient: 0 ms
neuron: {c_m: 250 pF, tau_m: 10 ms, tau_syn_ex: 0.5 ms, tau_syn_in: 0.5 ms, e_l: -65 mV, v_th: -50 mV, v_reset: -65 mV, t_ref: 2 ms}
populations:
  - {name: E, size: 10, v0: {normal: {mean: -54 mV, std: 2 mV}}, poisson: {rate: 12800 Hz, weight: 87.81 pA}}
  - {name: Input, size: 2, spikes: input.csv}
  - {name: I, size: 3, v0: -52 mV, i_e: 500 pA}
projections:
  - {from: E, to: I, indegree: 4, weight: {normal: {mean: 87.81 pA, std: 8.781 pA}}, delay: {uniform: {min: 0.1 ms, max: 3 ms}}}
  - {from: I, to: E, indegree: 2, weight: {normal: {mean: -351 pA, std: 35 pA}}, delay: 0.8 ms}
  - {from: Input, to: E, indegree: 1, weight: 200 pA, delay: 0.5 ms}
