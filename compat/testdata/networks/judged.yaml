# Just large and long enough for a verdict.
version: 1
duration: 1 s
transient: 50 ms
populations:
  - {name: E, size: 100, rate: 40, v0: {normal: {mean: -58, std: 4}}, poisson: {rate: 11000, weight: 87.81}}
projections:
  - {from: E, to: E, total: 1000, weight: {normal: {mean: -200, std: 20}}, delay: 1}
