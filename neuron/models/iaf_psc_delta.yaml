version: 1
name: iaf_psc_delta
description: leaky integrate-and-fire whose input makes the voltage jump, integrated exactly

parameters:             # NEST's, with its defaults
  - {name: c_m, unit: pF, default: 250}
  - {name: tau_m, unit: ms, default: 10}
  - {name: e_l, unit: mV, default: -70}
  - {name: v_th, unit: mV, default: -55}
  - {name: v_reset, unit: mV, default: -70}
  - {name: v_min, unit: mV, default: -inf}
  - {name: t_ref, unit: ms, default: 2}
  - {name: refractory_input, default: false}   # keep what arrives in the refractory time
  - {name: i_e, unit: pA, default: 0}
require: [c_m > 0, tau_m > 0, t_ref >= 0, v_reset < v_th]
v0: e_l

inputs:
  - {name: due, sign: both, unit: mV}

origin: e_l             # voltages count from rest
state:
  - {name: voltage, unit: mV, like: voltage}
  - {name: saved, unit: mV, like: voltage}     # exists only with refractory_input

constants:
  - decay = exp(-dt/tau_m)
  - bias = i_e*(tau_m/c_m*-expm1(-dt/tau_m))
  - threshold = v_th - e_l
  - reset = v_reset - e_l
  - bounded = v_min > -1e300
  - lowest = v_min - e_l
formats:
  - {name: decay, like: factor}
  - {name: bias, unit: mV, like: bias}
  - {name: threshold reset lowest, unit: mV, like: voltage}

step:
  - free = voltage*decay + bias + when(refractory_input, due + saved, due)
  - voltage = when(bounded, max(free, lowest), free)
  - saved = when(refractory_input, when(refractory, (saved + due)*decay, 0), saved)
spike: voltage >= threshold
reset:
  - voltage = reset
refractory: t_ref
