package kernel

// Held is sPyNNaker's update in fixed point of at most 32 bits, rounding down.
// Each slice has a value for each neuron, or one for all. The assembly depends on
// their order.
type Held struct {
	Feed
	Keep, Resistance        []int64    // these fit an int32
	Offset, Rest, Threshold []int64    // and so do these
	Decay, Gain             [2][]int64 // u0.32
	InputShift              [2]uint    // the shifts are to the right, by less than 64 bits
	KeepShift, VoltageShift uint
	Voltage, Current        Range
	Total                   Range // of the signed sum of the currents
}

// own reports whether any coefficient has a value for each neuron.
func (k *Held) own() bool {
	return len(k.Keep)|len(k.Resistance)|len(k.Offset)|len(k.Rest)|len(k.Threshold)|
		len(k.Decay[0])|len(k.Decay[1])|len(k.Gain[0])|len(k.Gain[1]) > 1
}

// Step advances neurons by one step, fitting each line's result to its range:
//
//	ex    = ex + ring*Gain[0]>>InputShift[0]    and likewise in
//	total = ex - in + Offset
//	aim   = total*Resistance>>VoltageShift + Rest
//	gap   = aim - v
//	v     = aim - gap*Keep>>KeepShift
//	ex    = ex*Decay[0]>>32                     and likewise in
//
// Clips of a refractory neuron's total, aim, gap and v are not counted.
func (k *Held) Step(l *Lanes, clips *Clips) {
	if done := k.stepVector(l, clips); done < len(l.V) {
		k.stepGo(l, done, len(l.V), clips)
	}
}

// stepGo advances a range of the neurons.
func (k *Held) stepGo(l *Lanes, from, to int, clips *Clips) {
	var keep, resistance, offset, rest, threshold int64
	var decay, gain [2]int64
	own := k.own()
	for j := from; j < to; j++ {
		if own || j == from {
			keep, resistance, threshold = at(k.Keep, j), at(k.Resistance, j), at(k.Threshold, j)
			offset, rest = at(k.Offset, j), at(k.Rest, j)
			decay[0], decay[1], gain[0], gain[1] = at(k.Decay[0], j), at(k.Decay[1], j), at(k.Gain[0], j), at(k.Gain[1], j)
		}
		ex := k.Current.fit(int64(l.Current[0][j])+k.take(l, 0, j, clips)*gain[0]>>(k.InputShift[0]&63), &clips.Current)
		in := k.Current.fit(int64(l.Current[1][j])+k.take(l, 1, j, clips)*gain[1]>>(k.InputShift[1]&63), &clips.Current)
		var clipped Clips
		total := k.Total.fit(ex-in+offset, &clipped.Current)
		aim := k.Voltage.fit(total*resistance>>(k.VoltageShift&63)+rest, &clipped.Voltage)
		gap := k.Voltage.fit(aim-int64(l.V[j]), &clipped.Voltage)
		l.V[j] = int32(k.Voltage.fit(aim-gap*keep>>(k.KeepShift&63), &clipped.Voltage))
		clips.Current += l.unlessRefractory(j, clipped.Current)
		clips.Voltage += l.unlessRefractory(j, clipped.Voltage)
		l.Current[0][j] = int32(ex * decay[0] >> 32)
		l.Current[1][j] = int32(in * decay[1] >> 32)
		if int64(l.V[j]) >= threshold {
			l.Above[j/64] |= 1 << (j % 64)
		}
	}
}
