package kernel

// Held is sPyNNaker's update in fixed point of at most 32 bits, rounding down.
// Each slice has a value for each neuron, or one for all.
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
func (k *Held) Step(l *Lanes[int32, uint32], clips *Clips) {
	k.stepGo(l, k.stepVector(l, clips), len(l.V), clips)
}

// stepGo advances a range of the neurons.
func (k *Held) stepGo(l *Lanes[int32, uint32], from, to int, clips *Clips) {
	for j := from; j < to; j++ {
		ex := k.Current.fit(int64(l.Current[0][j])+k.take(l, 0, j, clips)*at(k.Gain[0], j)>>(k.InputShift[0]&63), &clips.Current)
		in := k.Current.fit(int64(l.Current[1][j])+k.take(l, 1, j, clips)*at(k.Gain[1], j)>>(k.InputShift[1]&63), &clips.Current)
		var clipped Clips
		total := k.Total.fit(ex-in+at(k.Offset, j), &clipped.Current)
		aim := k.Voltage.fit(total*at(k.Resistance, j)>>(k.VoltageShift&63)+at(k.Rest, j), &clipped.Voltage)
		gap := k.Voltage.fit(aim-int64(l.V[j]), &clipped.Voltage)
		l.V[j] = int32(k.Voltage.fit(aim-gap*at(k.Keep, j)>>(k.KeepShift&63), &clipped.Voltage))
		clips.Current += l.unlessRefractory(j, clipped.Current)
		clips.Voltage += l.unlessRefractory(j, clipped.Voltage)
		l.Current[0][j] = int32(ex * at(k.Decay[0], j) >> 32)
		l.Current[1][j] = int32(in * at(k.Decay[1], j) >> 32)
		if int64(l.V[j]) >= at(k.Threshold, j) {
			l.Above[j/64] |= 1 << (j % 64)
		}
	}
}
