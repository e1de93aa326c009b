package nir

// A state is that of the neurons of one layer.
type state struct{ v, i, fired []float64 }

func newState(size int) state {
	return state{make([]float64, size), make([]float64, size), make([]float64, size)}
}

// update takes a layer through one step, and returns what it gives.
func (s state) update(typ Type, p map[Param][]float64, in []float64, dt float64, reset Reset) []float64 {
	out := make([]float64, len(in))
	for k, x := range in {
		switch typ {
		case Input, Output:
			s.v[k] = x
		case Threshold:
			s.v[k] = step(x, p[Level][k])
		case I, IF:
			s.v[k] += dt * p[R][k] * x
		case LI, LIF:
			s.v[k] += dt / p[Tau][k] * (p[VLeak][k] - s.v[k] + p[R][k]*x)
		case CubaLI, CubaLIF:
			s.i[k] += dt / p[TauSyn][k] * (p[WIn][k]*x - s.i[k])
			s.v[k] += dt / p[TauMem][k] * (p[VLeak][k] - s.v[k] + p[R][k]*s.i[k])
		}
		if out[k] = s.v[k]; typ.Resets() {
			out[k] = s.fire(k, p[VThreshold][k], p[VReset][k], reset)
		}
	}
	return out
}

func (s state) fire(k int, threshold, rest float64, reset Reset) float64 {
	if reset == SubtractLate {
		s.v[k] -= threshold * s.fired[k]
	}
	s.fired[k] = step(s.v[k], threshold)
	if s.fired[k] == 1 && reset == Zero {
		s.v[k] = rest
	} else if s.fired[k] == 1 && reset == Subtract {
		s.v[k] -= threshold
	}
	return s.fired[k]
}

func step(x, threshold float64) float64 {
	if x > threshold {
		return 1
	}
	return 0
}

// evaluate runs one sample as the comment on Network says, and returns the output of each step.
func evaluate(net *Network, reset Reset, inputs [][]float64) [][]float64 {
	gave := make([][][]float64, len(net.Layers)) // by layer and step
	states := make([]state, len(net.Layers))
	for l, layer := range net.Layers {
		states[l] = newState(layer.Shape.Size())
	}
	for t := range inputs {
		for l, layer := range net.Layers {
			x := make([]float64, layer.Shape.Size())
			if l == 0 {
				copy(x, inputs[t])
			}
			for _, b := range layer.Biases {
				if t >= b.Start {
					addTo(x, b.Values)
				}
			}
			for _, e := range layer.Edges {
				if t >= e.Delay {
					addTo(x, e.Weights.apply(gave[e.From][t-e.Delay]))
				}
			}
			gave[l] = append(gave[l], states[l].update(layer.Type, layer.Params, x, net.DT, reset))
		}
	}
	return gave[len(gave)-1]
}

func addTo(sum, x []float64) {
	for i := range sum {
		sum[i] += x[i]
	}
}
