version: 1
name: arty-a7-100t
description: Arty A7-100T, with an AMD Artix-7
ram:
  - name: RAMB18
    blocks: 270       # two in each of 135 RAMB36; Digilent's feature list, 4,860 Kbit
    shapes: [16384x1, 8192x2, 4096x4, 2048x9, 1024x18, 512x36] # yosys techlibs/xilinx/brams_xc4v.txt
    loadable: true
logic: {rom: 1024, ram: 64} # assumed, as on the iCE40
