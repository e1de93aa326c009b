version: 1
name: arty-a7-35t
description: Arty A7-35T, with an AMD Artix-7
ram:
  - name: RAMB18
    blocks: 100       # two in each of 50 RAMB36; Digilent's feature list, 1,800 Kbit
    shapes: [16384x1, 8192x2, 4096x4, 2048x9, 1024x18, 512x36] # yosys techlibs/xilinx/brams_xc4v.txt
    loadable: true
logic: {rom: 1024, ram: 64} # assumed, as on the iCE40
