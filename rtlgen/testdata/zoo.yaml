# State words of three widths, and one model in two populations.
version: 1
dt: 0.1 ms
populations:
  - {name: Lif, size: 3, v0: -51 mV, poisson: {rate: 20000 Hz, weight: 200 pA}}
  - {name: Adex, size: 2, neuron: {model: aeif_cond_exp, t_ref: 0.2 ms}, v0: -42 mV, poisson: {rate: 9000 Hz, weight: 20 nS}}
  - {name: Izh, size: 2, neuron: {model: izhikevich}, v0: 0 mV}
  - {name: Izh2, size: 1, neuron: {model: izhikevich, d: 2}, v0: 20 mV}
projections:
  - {from: Lif, to: Adex, indegree: 2, weight: -3 nS, delay: 0.1}
  - {from: Adex, to: Izh, indegree: 2, weight: 5 mV, delay: 0.2}
  - {from: Adex, to: Izh2, indegree: 1, weight: 5 mV, delay: 0.2}
  - {from: Izh, to: Lif, indegree: 1, weight: -400 pA, delay: 0.1}
