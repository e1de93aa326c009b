# The cortical microcircuit, with a fixed total number of synapses in each projection.
#
# The model is that of Potjans and Diesmann (2014), with the parameters of Dasbach,
# Tetzlaff, Diesmann and Senk (2021). For a connection probability C, a projection has
# S = floor(log(1 - C) / log(1 - 1/(N_from N_to))) synapses.
# Poisson rates are 8 Hz times the external in-degree. Only scaling uses `rate`, which is
# from a NEST run of the fixed-total-number model (INM-6/microcircuit-PD14-model).
version: 1
name: microcircuit
description: the cortical microcircuit, with a fixed total number of synapses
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
    total: 45499804
    weight: &w_e {normal: {mean: 87.81 pA, std: 8.781 pA}}
    delay: &d_e {normal: {mean: 1.5 ms, std: 0.75 ms}}
  - from: L23I
    to: L23E
    total: 22323576
    weight: &w_i {normal: {mean: -351.24 pA, std: 35.124 pA}}
    delay: &d_i {normal: {mean: 0.75 ms, std: 0.375 ms}}
  - from: L4E
    to: L23E
    total: 20253647
    weight: {normal: {mean: 175.62 pA, std: 17.562 pA}}
    delay: *d_e
  - {from: L4I, to: L23E, total: 9670918, weight: *w_i, delay: *d_i}
  - {from: L5E, to: L23E, total: 3293577, weight: *w_e, delay: *d_e}
  - {from: L6E, to: L23E, total: 2271403, weight: *w_e, delay: *d_e}

  - {from: L23E, to: L23I, total: 17443694, weight: *w_e, delay: *d_e}
  - {from: L23I, to: L23I, total: 5018762, weight: *w_i, delay: *d_i}
  - {from: L4E, to: L23I, total: 4105338, weight: *w_e, delay: *d_e}
  - {from: L4I, to: L23I, total: 1690073, weight: *w_i, delay: *d_i}
  - {from: L5E, to: L23I, total: 2221212, weight: *w_e, delay: *d_e}
  - {from: L6E, to: L23I, total: 353460, weight: *w_e, delay: *d_e}

  - {from: L23E, to: L4E, total: 3503669, weight: *w_e, delay: *d_e}
  - {from: L23I, to: L4E, total: 756561, weight: *w_i, delay: *d_i}
  - {from: L4E, to: L4E, total: 24482849, weight: *w_e, delay: *d_e}
  - {from: L4I, to: L4E, total: 17413575, weight: *w_i, delay: *d_i}
  - {from: L5E, to: L4E, total: 714524, weight: *w_e, delay: *d_e}
  - {from: L5I, to: L4E, total: 7002, weight: *w_i, delay: *d_i}
  - {from: L6E, to: L4E, total: 14624431, weight: *w_e, delay: *d_e}

  - {from: L23E, to: L4I, total: 8114253, weight: *w_e, delay: *d_e}
  - {from: L23I, to: L4I, total: 92831, weight: *w_i, delay: *d_i}
  - {from: L4E, to: L4I, total: 9933537, weight: *w_e, delay: *d_e}
  - {from: L4I, to: L4I, total: 5223271, weight: *w_i, delay: *d_i}
  - {from: L5E, to: L4I, total: 87836, weight: *w_e, delay: *d_e}
  - {from: L6E, to: L4I, total: 8810905, weight: *w_e, delay: *d_e}

  - {from: L23E, to: L5E, total: 10613575, weight: *w_e, delay: *d_e}
  - {from: L23I, to: L5E, total: 1817058, weight: *w_i, delay: *d_i}
  - {from: L4E, to: L5E, total: 5507804, weight: *w_e, delay: *d_e}
  - {from: L4I, to: L5E, total: 151900, weight: *w_i, delay: *d_i}
  - {from: L5E, to: L5E, total: 2040738, weight: *w_e, delay: *d_e}
  - {from: L5I, to: L5E, total: 2407889, weight: *w_i, delay: *d_i}
  - {from: L6E, to: L5E, total: 1438969, weight: *w_e, delay: *d_e}

  - {from: L23E, to: L5I, total: 1241436, weight: *w_e, delay: *d_e}
  - {from: L23I, to: L5I, total: 169424, weight: *w_i, delay: *d_i}
  - {from: L4E, to: L5I, total: 607666, weight: *w_e, delay: *d_e}
  - {from: L4I, to: L5I, total: 12851, weight: *w_i, delay: *d_i}
  - {from: L5E, to: L5I, total: 319601, weight: *w_e, delay: *d_e}
  - {from: L5I, to: L5I, total: 430443, weight: *w_i, delay: *d_i}
  - {from: L6E, to: L5I, total: 132414, weight: *w_e, delay: *d_e}

  - {from: L23E, to: L6E, total: 4681225, weight: *w_e, delay: *d_e}
  - {from: L23I, to: L6E, total: 556108, weight: *w_i, delay: *d_i}
  - {from: L4E, to: L6E, total: 6727569, weight: *w_e, delay: *d_e}
  - {from: L4I, to: L6E, total: 1320233, weight: *w_i, delay: *d_i}
  - {from: L5E, to: L6E, total: 4112224, weight: *w_e, delay: *d_e}
  - {from: L5I, to: L6E, total: 305028, weight: *w_i, delay: *d_i}
  - {from: L6E, to: L6E, total: 8372649, weight: *w_e, delay: *d_e}
  - {from: L6I, to: L6E, total: 10827677, weight: *w_i, delay: *d_i}

  - {from: L23E, to: L6I, total: 2260836, weight: *w_e, delay: *d_e}
  - {from: L23I, to: L6I, total: 17207, weight: *w_i, delay: *d_i}
  - {from: L4E, to: L6I, total: 220032, weight: *w_e, delay: *d_e}
  - {from: L4I, to: L6I, total: 8078, weight: *w_i, delay: *d_i}
  - {from: L5E, to: L6I, total: 401637, weight: *w_e, delay: *d_e}
  - {from: L5I, to: L6I, total: 25217, weight: *w_i, delay: *d_i}
  - {from: L6E, to: L6I, total: 2888426, weight: *w_e, delay: *d_e}
  - {from: L6I, to: L6I, total: 1354319, weight: *w_i, delay: *d_i}
