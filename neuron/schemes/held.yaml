version: 1
name: held
for: iaf_psc_exp
description: sPyNNaker's update, which holds the current constant within a step and rounds each product

state:                  # voltages are absolute
  - {name: voltage, unit: mV, like: voltage}
  - {name: current_ex current_in, unit: pA, like: current}

functions:
  # With state.constants: core, a division and its operands have only a coefficient's fraction bits.
  - on_core(a, b, one) = floor(round(a*one)*one/max(1, round(b*one)))/one
  - ratio(a, b) = when(core_constants, on_core(a, b, exp2(coefficient_bits)), a/b)
  - decay(tau) = exp(-ratio(dt, tau))

constants:
  - decay_v = decay(tau_m)
  - decay_ex = decay(tau_syn_ex)
  - decay_in = decay(tau_syn_in)
  - gain_ex = ratio(tau_syn_ex, dt)*(1 - decay_ex)    # a spike then delivers the charge weight*tau
  - gain_in = ratio(tau_syn_in, dt)*(1 - decay_in)
  - resistance = ratio(tau_m, c_m/current_unit)
  - offset = i_e/current_unit
  - rest = e_l
  - threshold = v_th
  - reset = v_reset
formats:
  - {name: decay_v, like: factor, bits: 32, signed: true, round_down: core_constants}
  - {name: decay_ex decay_in gain_ex gain_in, format: u0.32}
  - {name: resistance, unit: mV/pA, like: factor, bits: 32, signed: true}
  - {name: offset total, unit: pA, like: current, signed: true}
  - {name: rest threshold reset aim gap, unit: mV, like: voltage}

step:
  - current_ex = current_ex + rounded(due_ex*gain_ex)
  - current_in = current_in + rounded(due_in*gain_in)
  - total = current_ex - current_in + offset
  - aim = rounded(total*resistance) + rest
  - gap = aim - voltage
  - voltage = aim - rounded(gap*decay_v)
  - current_ex = rounded(current_ex*decay_ex)
  - current_in = rounded(current_in*decay_in)
spike: voltage >= threshold
reset:
  - voltage = reset
refractory: t_ref
