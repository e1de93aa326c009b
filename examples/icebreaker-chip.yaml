# yaml-language-server: $schema=../docs/schemas/chip.schema.json
#
# The row core, narrowed so that two of them fit the iCEBreaker's iCE40UP5K and run
# icebreaker-network.yaml in real time. docs/verilog.md has the steps to a bitstream.
version: 1
base: fpga
description: two small row cores for the iCEBreaker board
clock: 12 MHz           # the board's oscillator
core:
  neurons: 32
  queue: 32
weights:
  entry: 12
ring:
  format: 16            # the width of a block RAM
state:
  voltage: s6.9         # 16 bits, which one multiplier block takes
  current: u14.1
  coefficient_bits: 14
cycles:
  poisson: 4            # enough for a table of 15 thresholds
