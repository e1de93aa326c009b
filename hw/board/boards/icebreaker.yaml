version: 1
name: icebreaker
description: iCEBreaker, with a Lattice iCE40 UP5K
ram:
  - name: EBR
    blocks: 30        # icestorm, icebox/icebox.py
    shapes: [2048x2, 1024x4, 512x8, 256x16] # yosys techlibs/ice40/brams.txt
    loadable: true
  - name: SPRAM
    blocks: 4         # icestorm, docs/source/ultraplus.rst
    shapes: [16384x16] # yosys techlibs/ice40/spram.txt
    loadable: false
    single_port: true
logic: {rom: 1024, ram: 64} # yosys techlibs/ice40/brams.txt: a block costs 64, a bit of logic 1, or 1/16 in a ROM
