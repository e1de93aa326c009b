description: Izhikevich's neuron by the midpoint rule, with every product rounded and constants of 32 fraction bits
parameters: [a, d]
v0: -75
inputs: [due]
state: [v, u]
constants: [c = 0.04, b = 0.2, h = dt*1, half = dt/2, ah = a*dt, half_ah = a*dt/2, drive = 140 + 4.775]
formats:
  - {name: c b h half ah half_ah, format: u0.32}
  - {name: drive d p m s x, like: voltage}
step:
  - p = drive - u + due
  - x = 5 + rounded(c*v)
  - x = p + rounded(x*v)
  - m = v + rounded(half*x)
  - x = rounded(b*v) - u
  - s = rounded(half_ah*x)
  - x = 5 + rounded(c*m)
  - x = p - s + rounded(x*m)
  - v = v + rounded(h*x)
  - x = rounded(b*m) - u - s
  - u = u + rounded(ah*x)
spike: v >= 30
reset: [v = -65, u = u + d]
