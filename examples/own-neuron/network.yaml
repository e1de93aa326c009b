version: 1
dt: 1 ms
duration: 2 s
neuron: {model: counter.yaml, threshold: 120}
populations:
  - {name: E, size: 80, poisson: {rate: 900 Hz, weight: 9}}
  - {name: I, size: 20, poisson: {rate: 900 Hz, weight: 9}}
projections:
  - {from: E, to: [E, I], indegree: 16, weight: 6, delay: 1 ms}
  - {from: I, to: [E, I], indegree: 4, weight: -25, delay: 2 ms}
