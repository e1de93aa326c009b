# With pairs.yaml, this uses every key of a network file.
version: 1
name: every key
description: a network of no use
dt: 0.05 ms
duration: 0.04 s
transient: 5 ms
neuron: {c_m: 0.2 nF, tau_m: 11, tau_syn_ex: 0.6, tau_syn_in: 0.7, e_l: -66, v_th: -51, v_reset: -67, t_ref: 3}
populations:
  - {name: A, size: 2, first_id: 11, file: cells.txt, columns: [neuron, v0_mV], decimal: comma, first_index: 1, i_e: 400, rate: 7 Hz}
  - name: B
    size: 3
    first_id: 21
    neuron: {c_m: 210, tau_m: 12, tau_syn_ex: 0.8, tau_syn_in: 0.9, e_l: -64, v_th: -52, v_reset: -63, t_ref: 1}
    v0: {constant: -60}
    poisson: {rate: 9 kHz, weight: 80}
  - {name: C, size: 4, v0: {normal: {mean: -60, std: 2}}}
  - {name: D, size: 4, v0: {uniform: {min: -62, max: -58}}}
  - {name: E, size: 4, v0: {lognormal: {mean: -61, std: 3}}}
  - {name: Input, size: 2, spikes: spikes.txt, columns: [neuron, time], time_unit: steps, first_index: 1}
projections:
  - {from: A, to: C, indegree: 2, weight: {constant: 50}, delay: {constant: 1}}
  - {from: A, to: D, total: 5, weight: {normal: {mean: 60, std: 6}}, delay: {normal: {mean: 2, std: 0.2}}}
  - {from: A, to: E, probability: 0.5, weight: {lognormal: {mean: 70, std: 7}}, delay: {lognormal: {mean: 3, std: 0.3}}}
  - {from: B, to: C, indegree: 1, weight: {uniform: {min: 1, max: 9}}, delay: {uniform: {min: 0.5, max: 0.9}}}
  - {from: Input, to: A, file: synapses.txt, columns: [source, target, weight, delay], decimal: comma, first_index: 1,
     weight_unit: nA, delay_unit: us, receptor: inhibitory}
  - {from: Input, to: B, file: matrices.npz, array: w, rows: target, weight_unit: nA,
     delay_file: matrices.npz, delay_array: d, delay_unit: us}
connections: {file: connections.txt, columns: [source, target, weight, delay], decimal: comma, ignore_ids: [99],
              weight_unit: nA, delay_unit: us}
