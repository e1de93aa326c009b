version: 1
name: pynq-z2
description: PYNQ-Z2, with an AMD Zynq XC7Z020
ram:
  - name: RAMB18
    blocks: 280       # two in each of 140 RAMB36; Xilinx/finn, src/finn/util/platforms.py
    shapes: [16384x1, 8192x2, 4096x4, 2048x9, 1024x18, 512x36] # yosys techlibs/xilinx/brams_xc4v.txt
    loadable: true
logic: {rom: 1024, ram: 64} # assumed, as on the iCE40
