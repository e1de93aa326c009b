version: 1
base: spinnaker1
name: spinnaker2
description: SpiNNaker2, assumed to run the same software as spinnaker1, with its rows in DRAM
# Sources: MACH, the SpiNNMachine source. HPI, the aihpi/workshop-spinnaker2 summary of Scholze et al. (second-hand).
# What is not given here is assumed to be as on spinnaker1.
clock: 300 MHz          # MACH
core:
  memory: 98304         # HPI: about 96 KiB for data
cycles:
  word: 1               # assumed
chips:
  cores: 152            # MACH
  memory: 1073741824    # MACH; HPI gives 2 GB
  bandwidth: 6.4e9      # assumed
fabric:
  interval: 10          # assumed
  entries: 16384        # MACH
  wait: 360             # assumed: 480 clocks of a router at 400 MHz (HPI)
  reinject: 3000        # assumed: 10 us
