# The cortical microcircuit, with a fixed in-degree in each projection.
#
# The model is that of Potjans and Diesmann (2014), with the parameters of Dasbach,
# Tetzlaff, Diesmann and Senk (2021). For a connection probability C, a projection has
# S = floor(log(1 - C) / log(1 - 1/(N_from N_to))) synapses; its in-degree is ceil(S / N_to).
# Poisson rates are 8 Hz times the external in-degree. Only scaling uses `rate`, which is
# from a NEST run of the fixed-total-number model (INM-6/microcircuit-PD14-model).
version: 1
name: microcircuit-indegree
description: the cortical microcircuit, with fixed in-degrees
dt: 0.1 ms
duration: 10 s
transient: 1 s

neuron:
  c_m: 250 pF
  tau_m: 10 ms
  tau_syn_ex: 0.5 ms
  tau_syn_in: 0.5 ms
  e_l: -65 mV
  v_th: -50 mV
  v_reset: -65 mV
  t_ref: 2 ms

populations:
  - name: L23E
    size: 20683
    v0: {normal: {mean: -68.28 mV, std: 5.36 mV}}
    poisson: {rate: 12800 Hz, weight: 87.81 pA}
    rate: 0.903 Hz
  - name: L23I
    size: 5834
    v0: {normal: {mean: -63.16 mV, std: 4.57 mV}}
    poisson: {rate: 12000 Hz, weight: 87.81 pA}
    rate: 2.965 Hz
  - name: L4E
    size: 21915
    v0: {normal: {mean: -63.33 mV, std: 4.74 mV}}
    poisson: {rate: 16800 Hz, weight: 87.81 pA}
    rate: 4.414 Hz
  - name: L4I
    size: 5479
    v0: {normal: {mean: -63.45 mV, std: 4.94 mV}}
    poisson: {rate: 15200 Hz, weight: 87.81 pA}
    rate: 5.876 Hz
  - name: L5E
    size: 4850
    v0: {normal: {mean: -63.11 mV, std: 4.94 mV}}
    poisson: {rate: 16000 Hz, weight: 87.81 pA}
    rate: 7.569 Hz
  - name: L5I
    size: 1065
    v0: {normal: {mean: -61.66 mV, std: 4.55 mV}}
    poisson: {rate: 15200 Hz, weight: 87.81 pA}
    rate: 8.633 Hz
  - name: L6E
    size: 14395
    v0: {normal: {mean: -66.72 mV, std: 5.46 mV}}
    poisson: {rate: 23200 Hz, weight: 87.81 pA}
    rate: 1.105 Hz
  - name: L6I
    size: 2948
    v0: {normal: {mean: -61.43 mV, std: 4.48 mV}}
    poisson: {rate: 16800 Hz, weight: 87.81 pA}
    rate: 7.829 Hz

projections:
  - from: L23E
    to: L23E
    indegree: 2200
    weight: &w_e {normal: {mean: 87.81 pA, std: 8.781 pA}}
    delay: &d_e {normal: {mean: 1.5 ms, std: 0.75 ms}}
  - from: L23I
    to: L23E
    indegree: 1080
    weight: &w_i {normal: {mean: -351.24 pA, std: 35.124 pA}}
    delay: &d_i {normal: {mean: 0.75 ms, std: 0.375 ms}}
  - from: L4E
    to: L23E
    indegree: 980
    weight: {normal: {mean: 175.62 pA, std: 17.562 pA}}
    delay: *d_e
  - {from: L4I, to: L23E, indegree: 468, weight: *w_i, delay: *d_i}
  - {from: L5E, to: L23E, indegree: 160, weight: *w_e, delay: *d_e}
  - {from: L6E, to: L23E, indegree: 110, weight: *w_e, delay: *d_e}

  - {from: L23E, to: L23I, indegree: 2991, weight: *w_e, delay: *d_e}
  - {from: L23I, to: L23I, indegree: 861, weight: *w_i, delay: *d_i}
  - {from: L4E, to: L23I, indegree: 704, weight: *w_e, delay: *d_e}
  - {from: L4I, to: L23I, indegree: 290, weight: *w_i, delay: *d_i}
  - {from: L5E, to: L23I, indegree: 381, weight: *w_e, delay: *d_e}
  - {from: L6E, to: L23I, indegree: 61, weight: *w_e, delay: *d_e}

  - {from: L23E, to: L4E, indegree: 160, weight: *w_e, delay: *d_e}
  - {from: L23I, to: L4E, indegree: 35, weight: *w_i, delay: *d_i}
  - {from: L4E, to: L4E, indegree: 1118, weight: *w_e, delay: *d_e}
  - {from: L4I, to: L4E, indegree: 795, weight: *w_i, delay: *d_i}
  - {from: L5E, to: L4E, indegree: 33, weight: *w_e, delay: *d_e}
  - {from: L5I, to: L4E, indegree: 1, weight: *w_i, delay: *d_i}
  - {from: L6E, to: L4E, indegree: 668, weight: *w_e, delay: *d_e}

  - {from: L23E, to: L4I, indegree: 1481, weight: *w_e, delay: *d_e}
  - {from: L23I, to: L4I, indegree: 17, weight: *w_i, delay: *d_i}
  - {from: L4E, to: L4I, indegree: 1814, weight: *w_e, delay: *d_e}
  - {from: L4I, to: L4I, indegree: 954, weight: *w_i, delay: *d_i}
  - {from: L5E, to: L4I, indegree: 17, weight: *w_e, delay: *d_e}
  - {from: L6E, to: L4I, indegree: 1609, weight: *w_e, delay: *d_e}

  - {from: L23E, to: L5E, indegree: 2189, weight: *w_e, delay: *d_e}
  - {from: L23I, to: L5E, indegree: 375, weight: *w_i, delay: *d_i}
  - {from: L4E, to: L5E, indegree: 1136, weight: *w_e, delay: *d_e}
  - {from: L4I, to: L5E, indegree: 32, weight: *w_i, delay: *d_i}
  - {from: L5E, to: L5E, indegree: 421, weight: *w_e, delay: *d_e}
  - {from: L5I, to: L5E, indegree: 497, weight: *w_i, delay: *d_i}
  - {from: L6E, to: L5E, indegree: 297, weight: *w_e, delay: *d_e}

  - {from: L23E, to: L5I, indegree: 1166, weight: *w_e, delay: *d_e}
  - {from: L23I, to: L5I, indegree: 160, weight: *w_i, delay: *d_i}
  - {from: L4E, to: L5I, indegree: 571, weight: *w_e, delay: *d_e}
  - {from: L4I, to: L5I, indegree: 13, weight: *w_i, delay: *d_i}
  - {from: L5E, to: L5I, indegree: 301, weight: *w_e, delay: *d_e}
  - {from: L5I, to: L5I, indegree: 405, weight: *w_i, delay: *d_i}
  - {from: L6E, to: L5I, indegree: 125, weight: *w_e, delay: *d_e}

  - {from: L23E, to: L6E, indegree: 326, weight: *w_e, delay: *d_e}
  - {from: L23I, to: L6E, indegree: 39, weight: *w_i, delay: *d_i}
  - {from: L4E, to: L6E, indegree: 468, weight: *w_e, delay: *d_e}
  - {from: L4I, to: L6E, indegree: 92, weight: *w_i, delay: *d_i}
  - {from: L5E, to: L6E, indegree: 286, weight: *w_e, delay: *d_e}
  - {from: L5I, to: L6E, indegree: 22, weight: *w_i, delay: *d_i}
  - {from: L6E, to: L6E, indegree: 582, weight: *w_e, delay: *d_e}
  - {from: L6I, to: L6E, indegree: 753, weight: *w_i, delay: *d_i}

  - {from: L23E, to: L6I, indegree: 767, weight: *w_e, delay: *d_e}
  - {from: L23I, to: L6I, indegree: 6, weight: *w_i, delay: *d_i}
  - {from: L4E, to: L6I, indegree: 75, weight: *w_e, delay: *d_e}
  - {from: L4I, to: L6I, indegree: 3, weight: *w_i, delay: *d_i}
  - {from: L5E, to: L6I, indegree: 137, weight: *w_e, delay: *d_e}
  - {from: L5I, to: L6I, indegree: 9, weight: *w_i, delay: *d_i}
  - {from: L6E, to: L6I, indegree: 980, weight: *w_e, delay: *d_e}
  - {from: L6I, to: L6I, indegree: 460, weight: *w_i, delay: *d_i}
