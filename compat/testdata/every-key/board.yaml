version: 1
name: every key
description: a board of no use
ram:
  - {name: Block, blocks: 30, shapes: [2048x2, 256x16], loadable: true}
  - {name: Large, blocks: 4, shapes: [16384x16], loadable: false, single_port: true}
logic: {rom: 1024, ram: 64}
