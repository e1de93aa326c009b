version: 1
name: iaf_psc_exp
description: leaky integrate-and-fire with exponentially decaying currents, integrated exactly

parameters:             # NEST's; the defaults are those of the cortical microcircuit
  - {name: c_m, unit: pF, default: 250}
  - {name: tau_m, unit: ms, default: 10}
  - {name: tau_syn_ex, unit: ms, default: 0.5}
  - {name: tau_syn_in, unit: ms, default: 0.5}
  - {name: e_l, unit: mV, default: -65}
  - {name: v_th, unit: mV, default: -50}
  - {name: v_reset, unit: mV, default: -65}
  - {name: t_ref, unit: ms, default: 2}
  - {name: i_e, unit: pA, default: 0}
require: [c_m > 0, tau_m > 0, tau_syn_ex > 0, tau_syn_in > 0, t_ref >= 0, v_reset < v_th]
v0: e_l

inputs:
  - {name: due_ex, sign: excitatory, unit: pA}
  - {name: due_in, sign: inhibitory, unit: pA}

origin: e_l             # voltages count from rest
state:
  - {name: voltage, unit: mV, like: voltage}
  - {name: current_ex current_in, unit: pA, like: current}

functions:
  # The voltage that a unit of current builds up within a step. It is symmetric in
  # the time constants, and starting from the slower keeps it from overflowing.
  - rise(slow, b) = b/c_m*exp(-dt/slow)*-expm1(-dt/b)
  - response(slow, fast) = when(slow == fast, dt/c_m*exp(-dt/slow), rise(slow, fast*slow/(slow - fast)))

constants:
  - decay_v = exp(-dt/tau_m)
  - decay_ex = exp(-dt/tau_syn_ex)
  - decay_in = exp(-dt/tau_syn_in)
  - gain_ex = response(max(tau_syn_ex, tau_m), min(tau_syn_ex, tau_m))*current_unit
  - gain_in = response(max(tau_syn_in, tau_m), min(tau_syn_in, tau_m))*current_unit
  - bias = i_e*(tau_m/c_m*-expm1(-dt/tau_m))
  - threshold = v_th - e_l
  - reset = v_reset - e_l
formats:
  - {name: decay_v decay_ex decay_in, like: factor}
  - {name: gain_ex gain_in, unit: mV/pA, like: gain}
  - {name: bias, unit: mV, like: bias}
  - {name: threshold reset, unit: mV, like: voltage}

step:
  - voltage = voltage*decay_v + current_ex*gain_ex - current_in*gain_in + bias
  - current_ex = current_ex*decay_ex + due_ex
  - current_in = current_in*decay_in + due_in
spike: voltage >= threshold
reset:
  - voltage = reset
refractory: t_ref
