package kernel

// A Leak holds the coefficients of one step of a float64 neuron with one or two
// synaptic currents. Each slice has a value for each neuron, or one for all.
type Leak struct {
	Keep, Drive, Threshold []float64 // of the voltage
	Gain, Decay            []float64 // of the first current
	Weight                 float64   // what one external spike adds to the first current
	Gain2, Decay2          []float64 // of the second current, if there is one
}

// Step advances neurons by one step. Every operation rounds, from left to right:
//
//	v        = v*Keep + current*Gain [+ current2*Gain2] + Drive
//	current  = current*Decay + count*Weight
//	current2 = current2*Decay2
//
// Bit j%64 of above[j/64] then tells whether v[j] >= Threshold, which is false
// for NaN; the spare bits of the last word are 0. current2 may be nil.
func (k *Leak) Step(v, current, current2 []float64, counts []uint16, above []uint64) {
	n := len(v)
	current, counts, above = current[:n], counts[:n], above[:(n+63)/64]
	if current2 != nil {
		current2 = current2[:n]
	}
	clear(above)
	k.stepGo(leakVector(k, v, current, current2, counts, above), v, current, current2, counts, above)
}

// stepGo is Step for the neurons from one on.
func (k *Leak) stepGo(from int, v, current, current2 []float64, counts []uint16, above []uint64) {
	current, counts = current[:len(v)], counts[:len(v)]
	for j := from; j < len(v); j++ {
		x := float64(v[j]*at(k.Keep, j)) + float64(current[j]*at(k.Gain, j))
		if current2 != nil {
			x += float64(current2[j] * at(k.Gain2, j))
			current2[j] *= at(k.Decay2, j)
		}
		x += at(k.Drive, j)
		v[j] = x
		current[j] = float64(current[j]*at(k.Decay, j)) + float64(float64(counts[j])*k.Weight)
		if x >= at(k.Threshold, j) {
			above[j/64] |= 1 << (j % 64)
		}
	}
}
