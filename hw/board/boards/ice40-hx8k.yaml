version: 1
name: ice40-hx8k
description: Lattice iCE40 HX8K
ram:
  - name: EBR
    blocks: 32        # nextpnr's utilisation report
    shapes: [2048x2, 1024x4, 512x8, 256x16] # yosys techlibs/ice40/brams.txt
    loadable: true
logic: {rom: 1024, ram: 64} # yosys techlibs/ice40/brams.txt: a block costs 64, a bit of logic 1, or 1/16 in a ROM
