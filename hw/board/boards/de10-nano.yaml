version: 1
name: de10-nano
description: DE10-Nano, with an Intel Cyclone V 5CSEBA6U23I7
ram:
  - name: M10K
    blocks: 553       # Quartus's fitter reports, 5,662,720 bits
    shapes: [8192x1, 4096x2, 2048x5, 1024x10, 512x20, 256x40] # yosys techlibs/intel_alm/common/bram_m10k.txt
    loadable: true
logic: {rom: 1024, ram: 64} # assumed, as on the iCE40
