# A balanced network that is just large enough for a verdict, and runs in milliseconds.
version: 1
duration: 1 s
transient: 100 ms
populations:
  - name: E
    size: 200
    v0: &v0 {normal: {mean: -58 mV, std: 5 mV}}
    poisson: &drive {rate: 4000 Hz, weight: 200 pA}
  - {name: I, size: 50, v0: *v0, poisson: *drive}
projections:
  - {from: E, to: E, indegree: 20, weight: &ex {normal: {mean: 200 pA, std: 40 pA}}, delay: 1.5 ms}
  - {from: E, to: I, indegree: 20, weight: *ex, delay: 1.5 ms}
  - {from: I, to: E, indegree: 5, weight: &in {normal: {mean: -1200 pA, std: 240 pA}}, delay: 0.8 ms}
  - {from: I, to: I, indegree: 5, weight: *in, delay: 0.8 ms}
