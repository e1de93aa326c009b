package kernel

import "unsafe"

// The vector versions of Fixed and Held test ranges with masks, and stop at a
// vector in which something would be clipped. The Go twin takes them past it.

// A laneKernel names a vector version. Calling these through function values
// would move their constants to the heap.
type laneKernel uint8

const (
	fixedPlain laneKernel = iota
	fixedTies
	fixedRandom
	heldPlain
)

func (k laneKernel) run(constants *int64, lanes *byte, from, to int) int {
	switch wide := level == AVX512; {
	case k == fixedPlain && wide:
		return fixedAVX512(constants, lanes, from, to)
	case k == fixedPlain:
		return fixedAVX2(constants, lanes, from, to)
	case k == fixedTies && wide:
		return fixedTiesAVX512(constants, lanes, from, to)
	case k == fixedTies:
		return fixedTiesAVX2(constants, lanes, from, to)
	case k == fixedRandom && wide:
		return fixedRandomAVX512(constants, lanes, from, to)
	case k == fixedRandom:
		return fixedRandomAVX2(constants, lanes, from, to)
	case wide:
		return heldAVX512(constants, lanes, from, to)
	}
	return heldAVX2(constants, lanes, from, to)
}

// runOwn is run for neurons with coefficients of their own.
func (k laneKernel) runOwn(constants *int64, columns *[]int64, lanes *byte, from, to int) int {
	switch k {
	case fixedPlain:
		return fixedOwnAVX2(constants, columns, lanes, from, to)
	case fixedTies:
		return fixedTiesOwnAVX2(constants, columns, lanes, from, to)
	case fixedRandom:
		return fixedRandomOwnAVX2(constants, columns, lanes, from, to)
	}
	return heldOwnAVX2(constants, columns, lanes, from, to)
}

const laneBlock = 8

// step takes all but the last few neurons through a step, and returns their number.
// own is the first column, or nil if the constants hold for all neurons.
func (k laneKernel) step(constants *feedConstants, own *[]int64, l *Lanes, twin func(from, to int)) int {
	n := len(l.V) &^ (laneBlock - 1)
	if min(len(l.Current[0]), len(l.Current[1]), len(l.Ring[0]), len(l.Ring[1]), len(l.Counts), 64*len(l.Above)) < n ||
		k == fixedRandom && len(l.Random) < 2*n {
		panic("kernel: lanes of unequal length")
	}
	for at := 0; at < n; {
		if own != nil {
			at = k.runOwn(&constants.weight[0], own, (*byte)(unsafe.Pointer(l)), at, n)
		} else {
			at = k.run(&constants.weight[0], (*byte)(unsafe.Pointer(l)), at, n)
		}
		if at < n {
			to := at&^(laneBlock-1) + laneBlock
			twin(at, to)
			at = to
		}
	}
	return n
}

// feedConstants begin the constants of both kernels.
type feedConstants struct {
	weight                   [2]int64
	ringMask, belowThreshold int64
}

func (f *Feed) constants(threshold int64) feedConstants {
	return feedConstants{[2]int64{int64(f.Weight[0]), int64(f.Weight[1])}, ^int64(f.RingMax), threshold - 1}
}

// mask returns the bits that x - Min<<shift lacks if x>>shift is in range.
func (r Range) mask(shift uint) int64 { return ^(r.Max - r.Min) << shift }

type fixedConstants struct {
	feedConstants
	keep, bias          int64
	decay, gain         [2]int64
	gainLeft, gainRight uint
	left, right         [2]uint
	bits                uint
	voltage, current    narrowing
	dither              [2]int64 // negative and odd, or top and spare
}

type narrowing struct{ offset, mask, min int64 }

func (k *Fixed) narrowing(r Range) narrowing {
	return narrowing{k.Rounder.Always - r.Min<<k.Rounder.Bits, r.mask(k.Rounder.Bits), r.Min}
}

func (k *Fixed) stepVector(l *Lanes, clips *Clips) int {
	round, in := &k.Rounder, &k.InputShift
	ties := round.Negative|round.Odd != 0
	if level == Go || len(l.V) < laneBlock || ties && l.Random != nil {
		return 0
	}
	c := fixedConstants{
		k.constants(k.Threshold[0]), k.Keep[0], k.Bias[0],
		[2]int64{k.Decay[0][0], k.Decay[1][0]}, [2]int64{k.Gain[0][0], k.Gain[1][0]},
		k.GainShift.Left, k.GainShift.Right, [2]uint{in[0].Left, in[1].Left}, [2]uint{in[0].Right, in[1].Right},
		round.Bits, k.narrowing(k.Voltage), k.narrowing(k.Current), [2]int64{round.Negative, round.Odd},
	}
	version := fixedPlain
	if ties {
		version = fixedTies
	} else if l.Random != nil {
		version, c.dither = fixedRandom, [2]int64{-1 << 48, int64(64 - round.Bits)}
	}
	var own *[]int64
	if k.own() {
		own = columns(&k.Keep, 7, len(l.V))
	}
	return version.step(&c.feedConstants, own, l, func(from, to int) { k.stepGo(l, from, to, clips) })
}

type heldConstants struct {
	feedConstants
	keep, resistance, offset, rest int64
	decay, gain                    [2]int64
	right                          [2]uint
	keepShift, voltageShift        uint
	currentMask                    int64
	totalMin, totalMask            int64
	voltageMin, voltageMask        int64
}

func (k *Held) stepVector(l *Lanes, clips *Clips) int {
	if level == Go || len(l.V) < laneBlock {
		return 0
	}
	c := heldConstants{
		k.constants(k.Threshold[0]), k.Keep[0], k.Resistance[0], k.Offset[0], k.Rest[0],
		[2]int64{k.Decay[0][0], k.Decay[1][0]}, [2]int64{k.Gain[0][0], k.Gain[1][0]},
		k.InputShift, k.KeepShift, k.VoltageShift, ^k.Current.Max,
		k.Total.Min, k.Total.mask(0), k.Voltage.Min, k.Voltage.mask(0),
	}
	var own *[]int64
	if k.own() {
		own = columns(&k.Keep, 9, len(l.V))
	}
	return heldPlain.step(&c.feedConstants, own, l, func(from, to int) { k.stepGo(l, from, to, clips) })
}
