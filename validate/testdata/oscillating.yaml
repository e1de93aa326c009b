# One inhibitory population whose common delay makes it oscillate, so that its
# neurons are far from independent.
version: 1
dt: 0.5 ms
duration: 10 s
transient: 200 ms
neuron: {c_m: 250 pF, tau_m: 20 ms, tau_syn_ex: 1 ms, tau_syn_in: 1 ms,
         e_l: -65 mV, v_th: -50 mV, v_reset: -60 mV, t_ref: 2 ms}
populations:
  - {name: I, size: 600, v0: {uniform: {min: -65 mV, max: -50 mV}}, poisson: {rate: 20000 Hz, weight: 20 pA}}
projections:
  - {from: I, to: I, indegree: 100, weight: {normal: {mean: -150 pA, std: 15 pA}}, delay: 3 ms}
