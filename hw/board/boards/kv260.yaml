version: 1
name: kv260
description: Kria KV260, with an AMD XCK26
ram:
  - name: RAMB18
    blocks: 288       # two in each of 144 RAMB36; hwkim-dev.github.io/pccx
    shapes: [16384x1, 8192x2, 4096x4, 2048x9, 1024x18, 512x36] # yosys techlibs/xilinx/brams_xc4v.txt
    loadable: true
  - name: UltraRAM
    blocks: 64        # hwkim-dev.github.io/pccx
    shapes: [4096x72] # yosys techlibs/xilinx/urams.txt
    loadable: false
logic: {rom: 1024, ram: 64} # assumed, as on the iCE40
