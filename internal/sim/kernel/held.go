package kernel

// Held is sPyNNaker's update in fixed point of at most 32 bits, rounding down.
type Held struct {
	Feed
	Keep, Resistance        int32
	Offset, Rest, Threshold int32
	Decay, Gain             [2]uint32 // u0.32
	InputShift              [2]uint   // the shifts are to the right, by less than 64 bits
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
func (k *Held) Step(l *Lanes[int32, uint32], clips *Clips) {
	k.stepGo(l, k.stepVector(l, clips), len(l.V), clips)
}

// stepGo advances a range of the neurons.
func (k *Held) stepGo(l *Lanes[int32, uint32], from, to int, clips *Clips) {
	for j := from; j < to; j++ {
		ex := k.Current.fit(int64(l.Current[0][j])+k.take(l, 0, j, clips)*int64(k.Gain[0])>>(k.InputShift[0]&63), &clips.Current)
		in := k.Current.fit(int64(l.Current[1][j])+k.take(l, 1, j, clips)*int64(k.Gain[1])>>(k.InputShift[1]&63), &clips.Current)
		total := k.Total.fit(ex-in+int64(k.Offset), &clips.Current)
		aim := k.Voltage.fit(total*int64(k.Resistance)>>(k.VoltageShift&63)+int64(k.Rest), &clips.Voltage)
		gap := k.Voltage.fit(aim-int64(l.V[j]), &clips.Voltage)
		l.V[j] = int32(k.Voltage.fit(aim-gap*int64(k.Keep)>>(k.KeepShift&63), &clips.Voltage))
		l.Current[0][j] = int32(ex * int64(k.Decay[0]) >> 32)
		l.Current[1][j] = int32(in * int64(k.Decay[1]) >> 32)
		if l.V[j] >= k.Threshold {
			l.Above[j/64] |= 1 << (j % 64)
		}
	}
}
