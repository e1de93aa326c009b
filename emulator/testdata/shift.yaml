for: iaf_psc_exp
description: a leak of 1/128 in each step whatever tau_m is, and input that acts at once
origin: e_l
state: [v]
constants: [push = i_e*dt/c_m, threshold = v_th - e_l]
step: [v = v - v/128 + push + (due_ex - due_in)*(tau_syn_ex/c_m)]
spike: v >= threshold
reset: [v = 0]
