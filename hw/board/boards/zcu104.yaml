version: 1
name: zcu104
description: ZCU104, with an AMD XCZU7EV
ram:
  - name: RAMB18
    blocks: 624       # two in each of 312 RAMB36; assumed (FINN budgets 305)
    shapes: [16384x1, 8192x2, 4096x4, 2048x9, 1024x18, 512x36] # yosys techlibs/xilinx/brams_xc4v.txt
    loadable: true
  - name: UltraRAM
    blocks: 96        # assumed (FINN budgets 92)
    shapes: [4096x72] # yosys techlibs/xilinx/urams.txt
    loadable: false
logic: {rom: 1024, ram: 64} # assumed, as on the iCE40
