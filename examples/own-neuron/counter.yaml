version: 1
name: counter
description: integers without units, a leak of v/16 rounded down, and a reset by subtraction
parameters:
  - {name: threshold, default: 100}
inputs:
  - {name: due}                 # the sum of the weights that arrive in this step
state:
  - {name: v, format: s11.0}    # 12 bits with the sign, and none behind the point
step:
  - v = v - floor(v/16) + due
spike: v >= threshold
reset:
  - v = v - threshold
