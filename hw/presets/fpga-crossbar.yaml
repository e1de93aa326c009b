version: 1
base: fpga
name: fpga-crossbar
description: the Verilog crossbar core, with 4-bit weights, a scale for each row and fixed-point state
# Widths and sizes are choices of our own design. Neurons, ring buffers, queue and bus are those of fpga.
core:
  kind: crossbar
  neurons: 64           # assumed; a spike costs a cycle for each column of each row that it drives
weights:
  bits: 4               # assumed; ODIN has 4 bits for each synapse too
  table: linear
  scope: row
crossbar:
  label_bits: 3         # assumed
  circuits: 1           # assumed
  rows: 0               # as many as the network needs, so no synapse is lost
cycles:
  fetch: 4              # the Verilog
  row: 4                # the Verilog
  synapse: 1            # the Verilog; ODIN takes 2
