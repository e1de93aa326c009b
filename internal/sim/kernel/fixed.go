package kernel

// Lanes are the neurons that a chip's datapath takes through one step. All slices
// but Random and Above are as long as V. The assembly depends on the order of the fields.
type Lanes struct {
	V       []int32
	Current [2][]int32  // magnitudes: excitatory, inhibitory
	Ring    [2][]uint32 // what is due in this step; Step clears it
	Counts  []uint16    // Poisson spikes
	Random  []uint32    // two words for each neuron with stochastic rounding, or else nil
	Above   []uint64    // zero on entry; Step sets bit j%64 of Above[j/64] if V[j] reaches the threshold
	Until   []int64     // the last step that each neuron sits out; nil if none is refractory
	Step    int64
}

// unlessRefractory returns a count of clips, or 0 if neuron j will discard the
// values that were clipped.
func (l *Lanes) unlessRefractory(j int, clips int64) int64 {
	if clips == 0 || l.Until != nil && l.Until[j] >= l.Step {
		return 0
	}
	return clips
}

// Clips counts the values that lay outside their range.
type Clips struct{ Ring, Current, Voltage int64 }

// A Range is the values of a fixed-point format that an int64 holds.
type Range struct {
	Min, Max int64
	Wrap     bool // keep the low bits, rather than saturate
}

// fit brings x into the range, and counts it if it lay outside.
func (r Range) fit(x int64, clips *int64) int64 {
	low, high := r.Min, r.Max
	if uint64(x-low) <= uint64(high-low) {
		return x
	}
	*clips++
	if r.Wrap {
		return (x-low)&(high-low) + low
	}
	return min(max(x, low), high)
}

// A Rounder drops low bits. With the other fields zero it floors.
type Rounder struct {
	Bits     uint
	Always   int64 // is added first: half a step rounds to nearest
	Negative int64 // is added to negative numbers: a step less one rounds toward zero
	Odd      int64 // 1 adds the lowest kept bit: with half a step less one, ties go to even
}

func (r *Rounder) round(x int64) int64 {
	n := r.Bits & 63
	return (x + r.Always + x>>63&r.Negative + x>>n&r.Odd) >> n
}

// A Feed is what both datapaths need to know of their input.
type Feed struct {
	Weight  [2]uint32 // of a Poisson spike, by sign; less than 2^16
	RingMax uint32    // 2^n - 1, with n at most 31
}

// take returns and clears what is due for a neuron and sign.
func (f *Feed) take(l *Lanes, sign, j int, clips *Clips) int64 {
	sum := int64(l.Ring[sign][j]) + int64(l.Counts[j])*int64(f.Weight[sign])
	l.Ring[sign][j] = 0
	if sum > int64(f.RingMax) {
		clips.Ring++
		return int64(f.RingMax)
	}
	return sum
}

// A Shift multiplies by 2^(Left-Right), rounding down. One of the two is 0.
type Shift struct{ Left, Right uint }

// ShiftBy returns the Shift that multiplies by 2^n.
func ShiftBy(n int) Shift { return Shift{uint(max(n, 0)), uint(min(max(-n, 0), 63))} }

func (s Shift) of(x int64) int64 { return x << (s.Left & 63) >> (s.Right & 63) }

// Fixed is the exact scheme in fixed point, for formats so narrow that no sum
// leaves 63 bits. Each slice has a value for each neuron, or one for all.
// The assembly depends on their order.
type Fixed struct {
	Feed
	Keep, Threshold  []int64    // these fit an int32
	Decay, Gain      [2][]int64 // and so do these
	Bias             []int64
	GainShift        Shift
	InputShift       [2]Shift
	Rounder          Rounder // of 1 to 30 bits
	Voltage, Current Range
}

// own reports whether any coefficient has a value for each neuron.
func (k *Fixed) own() bool {
	return len(k.Keep)|len(k.Threshold)|len(k.Bias)|len(k.Decay[0])|len(k.Decay[1])|len(k.Gain[0])|len(k.Gain[1]) > 1
}

// Step advances neurons by one step. With narrow for rounding and then fitting:
//
//	v  = narrow(v*Keep + GainShift(ex*Gain[0] - in*Gain[1]) + Bias)
//	ex = narrow(ex*Decay[0] + InputShift[0](ring))    and likewise in
//
// With the random words x and y, the top Bits bits of x are added to the sum
// for v, those of y&0xffff0000 for ex, and those of y<<16 for in. Clips of a
// refractory neuron's v are not counted.
func (k *Fixed) Step(l *Lanes, clips *Clips) {
	if done := k.stepVector(l, clips); done < len(l.V) {
		k.stepGo(l, done, len(l.V), clips)
	}
}

// stepGo advances a range of the neurons.
func (k *Fixed) stepGo(l *Lanes, from, to int, clips *Clips) {
	var keep, threshold, bias int64
	var decay, gain [2]int64
	own, spare := k.own(), (32-k.Rounder.Bits)&31
	for j := from; j < to; j++ {
		if own || j == from {
			keep, threshold, bias = at(k.Keep, j), at(k.Threshold, j), at(k.Bias, j)
			decay[0], decay[1], gain[0], gain[1] = at(k.Decay[0], j), at(k.Decay[1], j), at(k.Gain[0], j), at(k.Gain[1], j)
		}
		var x, y uint32
		if l.Random != nil {
			x, y = l.Random[2*j], l.Random[2*j+1]
		}
		ex, in := int64(l.Current[0][j]), int64(l.Current[1][j])
		v := int64(l.V[j])*keep + k.GainShift.of(ex*gain[0]-in*gain[1]) + bias + int64(x>>spare)
		ex = ex*decay[0] + k.InputShift[0].of(k.take(l, 0, j, clips)) + int64(y&0xffff0000>>spare)
		in = in*decay[1] + k.InputShift[1].of(k.take(l, 1, j, clips)) + int64(y<<16>>spare)
		var clipped int64
		l.V[j] = int32(k.Voltage.fit(k.Rounder.round(v), &clipped))
		clips.Voltage += l.unlessRefractory(j, clipped)
		l.Current[0][j] = int32(k.Current.fit(k.Rounder.round(ex), &clips.Current))
		l.Current[1][j] = int32(k.Current.fit(k.Rounder.round(in), &clips.Current))
		if int64(l.V[j]) >= threshold {
			l.Above[j/64] |= 1 << (j % 64)
		}
	}
}
