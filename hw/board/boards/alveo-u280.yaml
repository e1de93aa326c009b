version: 1
name: alveo-u280
description: AMD Alveo U280; the usable blocks of its 3 dies
ram:
  - name: RAMB18
    blocks: 3504      # two in each of 1752 RAMB36; Xilinx/finn, src/finn/util/platforms.py
    shapes: [16384x1, 8192x2, 4096x4, 2048x9, 1024x18, 512x36] # yosys techlibs/xilinx/brams_xc4v.txt
    loadable: true
  - name: UltraRAM
    blocks: 960       # Xilinx/finn, src/finn/util/platforms.py
    shapes: [4096x72] # yosys techlibs/xilinx/urams.txt
    loadable: false
logic: {rom: 1024, ram: 64} # assumed, as on the iCE40
