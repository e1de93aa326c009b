version: 1
name: spinnaker1
description: SpiNNaker with sPyNNaker's IF_curr_exp as of 2018; ARM cores that fetch rows from SDRAM
# Sources: DS, SpiNNaker datasheet 2.02. WS, the 2015 SpiNNaker workshop slides. SPY, the sPyNNaker source.
# MACH, the SpiNNMachine source. RIG, the cycle budgets of pynn_spinnaker, another runtime for this chip.
# R18 marks a figure recalled from Rhodes et al. 2018 and not confirmed there: it is assumed.
silicon: true
clock: 200 MHz          # DS
slowdown: 1
core:
  kind: rows
  neurons: 256          # SPY
  queue: 255            # SPY: a buffer of 256 holds one fewer
  memory: 65536         # DS: the data memory; stack and recording buffers are not counted
  synapse_cores: 0      # SPY: one core does both
  poisson_core: false   # assumed
weights:
  bits: 16              # SPY
  table: linear         # SPY
  scope: projection
  assignment: nearest   # SPY
  entry: 16             # SPY
synapses:
  layout: padded        # SPY
  delay_bits: 4         # SPY
  delay_stages: 8       # SPY: up to 144 steps
  align: 16             # assumed for narrower weights; with 16-bit weights it gives SPY's 32-bit word
  header: 3             # SPY
  row_length: 255       # SPY
ring:
  format: 16            # SPY
  scale: load           # SPY
  shift: -1
  rate: 30 Hz           # SPY: spikes_per_second
  sigma: 5              # SPY: ring_buffer_sigma
state:
  voltage: s16.15       # SPY
  current: s16.15       # SPY
  current_unit: nA      # SPY
  rounding: floor       # SPY for the currents; assumed for the compiler's own products
  overflow: wrap        # assumed
  scheme: held          # SPY
  constants: host       # SPY until about 2020; later versions use core
  coefficient_bits: 15  # SPY
cycles:
  step: 647             # assumed, R18
  neuron: 203           # assumed, R18
  poisson: 58           # RIG
  fetch: 175            # assumed, R18: a lone spike's 967 less a pipelined one's 792
  word: 3               # WS: 15 ns for each word of a DMA
  row: 792              # assumed, R18
  synapse: 23           # assumed, R18
  overlap: true         # SPY
  transfer: 1000        # assumed; SPY measures it at run time and adds 200
  gather: 10            # RIG
  resend: 20            # assumed
chips:
  cores: 16             # assumed: of DS's 18, one is the monitor and one reinjects packets
  limit: 0
  memory: 123469792     # MACH
  bandwidth: 750e6      # assumed; DS gives a nominal rate above 1 GB/s
fabric:
  kind: torus           # DS
  interval: 40          # WS: 5 million packets per second on a link
  latency: 30           # assumed
  entries: 1023         # DS, MACH
  wait: 722             # DS and the tools' default: 480 router clocks, at an assumed 133 MHz
  reinject: 2000        # SpiNNFrontEndCommon: a 10 us timer
