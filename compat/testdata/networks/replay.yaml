# Nothing is random, so runs are compared spike by spike.
version: 1
duration: 100 ms
populations:
  - {name: Biased, size: 11, file: biases.csv}
