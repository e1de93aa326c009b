version: 1
name: ulx3s
description: ULX3S, with a Lattice ECP5 LFE5U-85F
ram:
  - name: EBR
    blocks: 208       # Diamond's and nextpnr's utilisation reports
    shapes: [16384x1, 8192x2, 4096x4, 2048x9, 1024x18, 512x36] # yosys techlibs/lattice/brams_16kd.txt
    loadable: true
logic: {rom: 1024, ram: 64} # assumed, as on the iCE40
