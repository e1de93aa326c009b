version: 1
name: iaf_psc_alpha
description: leaky integrate-and-fire with alpha-shaped currents that peak at the weight, integrated exactly

parameters:             # NEST's, with its defaults
  - {name: c_m, unit: pF, default: 250}
  - {name: tau_m, unit: ms, default: 10}
  - {name: tau_syn_ex, unit: ms, default: 2}
  - {name: tau_syn_in, unit: ms, default: 2}
  - {name: e_l, unit: mV, default: -70}
  - {name: v_th, unit: mV, default: -55}
  - {name: v_reset, unit: mV, default: -70}
  - {name: v_min, unit: mV, default: -inf}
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
  - {name: drive_ex drive_in, unit: pA, like: current}   # the decaying sum of the weights, which feeds the current

functions:
  # The voltage that a current and a drive build up within a step, over dt/c_m.
  # Near x = 0 their formulas lose digits, so series stand in.
  - x_of(tau) = dt/tau - dt/tau_m
  - of_current(x) = exp(-dt/tau_m)*when(abs(x) < 1e-9, 1 - x/2, -expm1(-x)/x)
  - series(x) = 1/2 - x*(1/3 - x*(1/8 - x*(1/30 - x*(1/144 - x*(1/840 - x/5760)))))
  - of_drive(x) = exp(-dt/tau_m)*when(abs(x) < 0.03, series(x), (-expm1(-x) - x*exp(-x))/(x*x))

constants:
  - decay_v = exp(-dt/tau_m)
  - decay_ex = exp(-dt/tau_syn_ex)
  - decay_in = exp(-dt/tau_syn_in)
  - rise_ex = exp(1)*dt/tau_syn_ex*decay_ex
  - rise_in = exp(1)*dt/tau_syn_in*decay_in
  - gain_ex = dt/c_m*of_current(x_of(tau_syn_ex))*current_unit
  - gain_in = dt/c_m*of_current(x_of(tau_syn_in))*current_unit
  - lead_ex = dt/c_m*of_drive(x_of(tau_syn_ex))*exp(1)*dt/tau_syn_ex*current_unit
  - lead_in = dt/c_m*of_drive(x_of(tau_syn_in))*exp(1)*dt/tau_syn_in*current_unit
  - bias = i_e*(tau_m/c_m*-expm1(-dt/tau_m))
  - threshold = v_th - e_l
  - reset = v_reset - e_l
  - bounded = v_min > -1e300
  - lowest = v_min - e_l
formats:
  - {name: decay_v decay_ex decay_in, like: factor}
  - {name: rise_ex rise_in, like: gain}
  - {name: gain_ex gain_in lead_ex lead_in, unit: mV/pA, like: gain}
  - {name: bias, unit: mV, like: bias}
  - {name: threshold reset lowest, unit: mV, like: voltage}

step:
  - pushed = drive_ex*lead_ex + current_ex*gain_ex - drive_in*lead_in - current_in*gain_in
  - free = voltage*decay_v + bias + pushed
  - voltage = when(bounded, max(free, lowest), free)
  - current_ex = current_ex*decay_ex + drive_ex*rise_ex
  - current_in = current_in*decay_in + drive_in*rise_in
  - drive_ex = drive_ex*decay_ex + due_ex
  - drive_in = drive_in*decay_in + due_in
spike: voltage >= threshold
reset:
  - voltage = reset
refractory: t_ref
