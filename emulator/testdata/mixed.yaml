description: a ring of populations, one of each built-in model
duration: 150 ms
populations:
  - {name: Exp, size: 30, poisson: {rate: 8 kHz, weight: 90}}
  - {name: Delta, size: 30, poisson: {rate: 8 kHz, weight: 0.2}, neuron: {model: iaf_psc_delta, refractory_input: true}}
  - {name: Alpha, size: 30, poisson: {rate: 8 kHz, weight: 9}, neuron: iaf_psc_alpha}
  - {name: Cond, size: 30, poisson: {rate: 8 kHz, weight: 3}, neuron: iaf_cond_exp}
  - {name: AdEx, size: 30, poisson: {rate: 8 kHz, weight: 9}, neuron: aeif_cond_exp}
  - {name: Izh, size: 30, poisson: {rate: 8 kHz, weight: 1}, neuron: izhikevich}
projections:
  - {from: Exp, to: Delta, indegree: 5, weight: -0.5, delay: {uniform: {min: 0.1, max: 2}}}
  - {from: Delta, to: Alpha, indegree: 5, weight: -20, delay: 0.1}
  - {from: Alpha, to: Cond, indegree: 5, weight: -2, delay: 0.1}
  - {from: Cond, to: AdEx, indegree: 5, weight: -4, delay: 1}
  - {from: AdEx, to: Izh, indegree: 5, weight: {normal: {mean: -1, std: 0.2}}, delay: 0.1}
  - {from: Izh, to: Exp, indegree: 5, weight: -100, delay: 0.1}
