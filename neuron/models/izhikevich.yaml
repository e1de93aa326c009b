version: 1
name: izhikevich
description: Izhikevich's simple model, whose input makes the voltage jump

parameters:             # NEST's, with its defaults
  - {name: a, default: 0.02}
  - {name: b, default: 0.2}
  - {name: c, unit: mV, default: -65, mismatch: v_reset}
  - {name: d, default: 8}
  - {name: v_th, unit: mV, default: 30}
  - {name: v_min, unit: mV, default: -inf}
  - {name: u_m, default: -13}                       # the initial u
  - {name: consistent_integration, default: true}   # Euler; false takes the two half steps of the 2003 paper
  - {name: i_e, unit: pA, default: 0}               # NEST calls it pA; it acts as mV/ms
require: [c < v_th]
v0: -65

inputs:
  - {name: due, sign: both, unit: mV}   # mV/ms for one step without consistent_integration

state:
  - {name: voltage, unit: mV, like: voltage}
  - {name: u, like: voltage, initial: u_m}

constants:
  - stride = when(consistent_integration, dt, dt/2)
  - rate = a*dt
  - pull = a*dt*b
  - drive = 140 + 1*i_e                              # times 1, a value loses its unit
  - bounded = v_min > -1e300
formats:
  - {name: stride, unit: ms, like: gain}
  - {name: rate, like: gain}
  - {name: pull, like: gain}
  - {name: drive d slope1 slope2, like: voltage}
  - {name: c v_th v_min half, unit: mV, like: voltage}
  - {name: bend1 bend2, like: factor, range: 32, signed: true}

step:
  - bend1 = 0.04*voltage + 5
  - slope1 = bend1*voltage + drive - u
  - half = voltage + stride*(slope1 + 1*due)
  - bend2 = 0.04*half + 5
  - slope2 = bend2*half + drive - u
  - before = voltage
  - voltage = when(consistent_integration, voltage + stride*slope1 + due, half + stride*(slope2 + 1*due))
  - u = u + pull*when(consistent_integration, before, voltage) - rate*u
  - voltage = when(bounded, max(voltage, v_min), voltage)
spike: voltage >= v_th
reset:
  - voltage = c
  - u = u + d
