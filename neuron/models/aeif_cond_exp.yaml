version: 1
name: aeif_cond_exp
description: adaptive exponential integrate-and-fire (AdEx) with conductances, by fourth-order Runge-Kutta

parameters:             # NEST's, with its defaults
  - {name: c_m, unit: pF, default: 281}
  - {name: g_l, unit: nS, default: 30, mismatch: 1/tau_m}
  - {name: e_l, unit: mV, default: -70.6}
  - {name: v_th, unit: mV, default: -50.4}     # where the exponential sets in
  - {name: delta_t, unit: mV, default: 2}      # with 0 there is none, and the neuron fires at v_th
  - {name: v_peak, unit: mV, default: 0}
  - {name: v_reset, unit: mV, default: -60}
  - {name: t_ref, unit: ms, default: 0}
  - {name: a, unit: nS, default: 4}
  - {name: b, unit: pA, default: 80.5}
  - {name: tau_w, unit: ms, default: 144}
  - {name: e_ex, unit: mV, default: 0}
  - {name: e_in, unit: mV, default: -85}
  - {name: tau_syn_ex, unit: ms, default: 0.2}
  - {name: tau_syn_in, unit: ms, default: 2}
  - {name: i_e, unit: pA, default: 0}
require:
  [c_m > 0, g_l > 0, tau_w > 0, tau_syn_ex > 0, tau_syn_in > 0, t_ref >= 0, delta_t >= 0, v_reset < v_peak, v_th <= v_peak]
v0: e_l

inputs:
  - {name: due_ex, sign: excitatory, unit: nS}
  - {name: due_in, sign: inhibitory, unit: nS}

origin: e_l             # voltages count from rest
state:
  - {name: voltage, unit: mV, like: voltage}
  - {name: g_ex g_in, unit: nS, like: current}
  - {name: w, unit: pA, like: current, signed: true}

substeps: ceil(dt/0.025 - 1e-9)
constants:
  - h = dt/substeps
  - half_ex = exp(-h/2/tau_syn_ex)    # the decay in half a substep
  - half_in = exp(-h/2/tau_syn_in)
  - leak = h/c_m*g_l
  - shunt = h/c_m
  - pull_ex = h/c_m*(e_ex - e_l)
  - pull_in = h/c_m*(e_in - e_l)
  - bias = h/c_m*i_e
  - fade = -expm1(-h/tau_w)
  - adapt = a*fade/2
  - jump = b
  - steep = delta_t > 0
  - peak = when(steep, v_peak, v_th) - e_l
  - reset = v_reset - e_l
  # The exponential adds exp(slope*u + offset) mV in a substep. More than exp(most) would
  # change nothing, since that alone carries the voltage to its peak.
  - slope = when(steep, 1/delta_t, 0)
  - offset = when(steep, log(leak*delta_t) - (v_th - e_l)*slope, 0)
  - most = log(6*max(v_peak - min(e_l, v_reset, e_in), 1))
formats:
  - {name: half_ex half_in, like: factor}
  - {name: leak, like: gain}
  - {name: shunt, unit: 1/nS, like: gain}
  - {name: pull_ex pull_in, unit: mV/nS, like: gain}
  - {name: bias, unit: mV, like: bias}
  - {name: fade, like: gain}
  - {name: adapt, unit: nS, like: gain}
  - {name: jump, unit: pA, like: w}
  - {name: peak reset, unit: mV, like: voltage}
  - {name: a0 a1 a2, like: factor, range: 4}
  - {name: b0 b1 b2 u1 u2 u3 k1 k2 k3 k4, unit: mV, like: voltage}

functions:
  # A substep would add change(u, p, q) to the voltage u, if p and q stayed as they are.
  - a_of() = (g_ex + g_in)*shunt
  - b_of() = g_ex*pull_ex + g_in*pull_in + (bias - w*shunt)
  - change(u, p, q) = q - (leak + p)*u + when(steep, exp(min(slope*u + offset, most)), 0)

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
  - k1 = change(min(voltage, peak), a0, b0)
  - u1 = min(voltage + k1/2, peak)
  - k2 = change(u1, a1, b1)
  - u2 = min(voltage + k2/2, peak)
  - k3 = change(u2, a1, b1)
  - u3 = min(voltage + k3, peak)
  - k4 = change(u3, a2, b2)
  - w = w - w*fade + when(refractory, 2*voltage, u1 + u2)*adapt
  - voltage = min(voltage + (k1 + 2*(k2 + k3) + k4)/6, peak)
spike: voltage >= peak
reset:
  - voltage = reset
  - w = w + jump
refractory: t_ref
after:
  - g_ex = g_ex + due_ex
  - g_in = g_in + due_in
