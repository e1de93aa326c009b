package kernel

// A Leak holds the coefficients of one step of a float64 neuron with one or two
// synaptic currents. Each slice has a value for each neuron, or one for all. The
// assembly depends on their order.
type Leak struct {
	Keep, Drive, Threshold []float64 // of the voltage
	Gain, Decay            []float64 // of the first current
	Gain2, Decay2          []float64 // of the second current, if there is one
	Weight                 float64   // what one external spike adds to the first current
}

// own reports whether any coefficient in use has a value for each neuron.
func (k *Leak) own(second bool) bool {
	return len(k.Keep)|len(k.Drive)|len(k.Threshold)|len(k.Gain)|len(k.Decay) > 1 || second && len(k.Gain2)|len(k.Decay2) > 1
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
	if done := leakVector(k, v, current, current2, counts, above); done < n {
		k.stepGo(done, v, current, current2, counts, above)
	}
}

// stepGo is Step for the neurons from one on.
func (k *Leak) stepGo(from int, v, current, current2 []float64, counts []uint16, above []uint64) {
	alike := choose(k.own(current2 != nil), 1, len(v)) // neurons that share their coefficients
	current, counts = current[:len(v)], counts[:len(v)]
	for ; from < len(v); from += alike {
		keep, drive, threshold := at(k.Keep, from), at(k.Drive, from), at(k.Threshold, from)
		gain, decay, weight := at(k.Gain, from), at(k.Decay, from), k.Weight
		var gain2, decay2 float64
		if current2 != nil {
			gain2, decay2 = at(k.Gain2, from), at(k.Decay2, from)
		}
		for j, to := uint(from), uint(min(from+alike, len(v))); j < to; j++ {
			x := float64(v[j]*keep) + float64(current[j]*gain)
			if current2 != nil {
				x += float64(current2[j] * gain2)
				current2[j] *= decay2
			}
			x += drive
			v[j] = x
			current[j] = float64(current[j]*decay) + float64(float64(counts[j])*weight)
			if x >= threshold {
				above[j/64] |= 1 << (j % 64)
			}
		}
	}
}
