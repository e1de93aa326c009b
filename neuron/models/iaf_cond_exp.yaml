version: 1
name: iaf_cond_exp
description: leaky integrate-and-fire with exponentially decaying conductances, by fourth-order Runge-Kutta

parameters:             # NEST's, with its defaults
  - {name: c_m, unit: pF, default: 250}
  - {name: g_l, unit: nS, default: 16.6667, mismatch: 1/tau_m}
  - {name: e_l, unit: mV, default: -70}
  - {name: v_th, unit: mV, default: -55}
  - {name: v_reset, unit: mV, default: -60}
  - {name: t_ref, unit: ms, default: 2}
  - {name: e_ex, unit: mV, default: 0}
  - {name: e_in, unit: mV, default: -85}
  - {name: tau_syn_ex, unit: ms, default: 0.2}
  - {name: tau_syn_in, unit: ms, default: 2}
  - {name: i_e, unit: pA, default: 0}
require: [c_m > 0, g_l >= 0, tau_syn_ex > 0, tau_syn_in > 0, t_ref >= 0, v_reset < v_th]
v0: e_l

inputs:
  - {name: due_ex, sign: excitatory, unit: nS}
  - {name: due_in, sign: inhibitory, unit: nS}

origin: e_l             # voltages count from rest
state:
  - {name: voltage, unit: mV, like: voltage}
  - {name: g_ex g_in, unit: nS, like: current}

substeps: ceil(dt/0.1 - 1e-9)
constants:
  - h = dt/substeps
  - half_ex = exp(-h/2/tau_syn_ex)    # the decay in half a substep
  - half_in = exp(-h/2/tau_syn_in)
  - leak = h/c_m*g_l
  - shunt = h/c_m
  - pull_ex = h/c_m*(e_ex - e_l)
  - pull_in = h/c_m*(e_in - e_l)
  - bias = h/c_m*i_e
  - threshold = v_th - e_l
  - reset = v_reset - e_l
formats:
  - {name: half_ex half_in, like: factor}
  - {name: leak, like: gain}
  - {name: shunt, unit: 1/nS, like: gain}
  - {name: pull_ex pull_in, unit: mV/nS, like: gain}
  - {name: bias, unit: mV, like: bias}
  - {name: threshold reset, unit: mV, like: voltage}
  - {name: a0 a1 a2, like: factor, range: 4}
  - {name: b0 b1 b2 u1 u2 u3 k1 k2 k3 k4, unit: mV, like: voltage}

functions:
  # A substep would add b - (leak + a)*u to the voltage u, if a and b stayed as they are.
  - a_of() = (g_ex + g_in)*shunt
  - b_of() = g_ex*pull_ex + g_in*pull_in + bias
  - change(u, a, b) = b - (leak + a)*u

step:
  - a0 = a_of()
  - b0 = b_of()
  - g_ex = g_ex*half_ex
  - g_in = g_in*half_in
  - a1 = a_of()
  - b1 = b_of()
  - g_ex = g_ex*half_ex
  - g_in = g_in*half_in
  - a2 = a_of()
  - b2 = b_of()
  - k1 = change(min(voltage, threshold), a0, b0)
  - u1 = min(voltage + k1/2, threshold)
  - k2 = change(u1, a1, b1)
  - u2 = min(voltage + k2/2, threshold)
  - k3 = change(u2, a1, b1)
  - u3 = min(voltage + k3, threshold)
  - k4 = change(u3, a2, b2)
  - voltage = voltage + (k1 + 2*(k2 + k3) + k4)/6
spike: last_substep && voltage >= threshold
reset:
  - voltage = reset
refractory: t_ref
after:
  - g_ex = g_ex + due_ex
  - g_in = g_in + due_in
