package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

// atLeast is the predicate >= of floating-point comparisons, false for NaN.
const atLeast = 0x1d

// A coefficient returns its values for the vector that begins at a lane.
type coefficient func(lane int) VecVirtual

func leak(s isa, second bool) {
	name, parameters := "leakOne"+s.name, "k *[8]float64"
	if second {
		name = "leakTwo" + s.name
	}
	if s.own {
		parameters = "columns *[]float64, weight float64"
	}
	function(name, "func("+parameters+", v, current, current2 *float64, counts *uint16, above *uint64, n int)",
		name+" is Leak.stepGo for a multiple of 8 neurons.")
	coefficients := sharedCoefficients
	if s.own {
		coefficients = ownCoefficients
	}
	columns := 5
	if second {
		columns = 7
	}
	k, weight, advance := coefficients(s, columns)
	keep, drive, threshold, gain, decay, gain2, decay2 := k[0], k[1], k[2], k[3], k[4], k[5], k[6]
	v, current, counts, above, n := pointer("v"), pointer("current"), pointer("counts"), pointer("above"), Op(argument("n"))
	if s.own {
		n = local(n.(Register)) // the columns need its register
	}
	var current2 Mem
	if second {
		current2 = pointer("current2")
	}

	// vector updates one vector of neurons and returns their voltages.
	vector := func(i Register, lane int) VecVirtual {
		at := func(m Mem) Mem { return m.Idx(i, 8).Offset(8 * lane) }
		x, c, t := s.vec(), s.vec(), s.vec()
		VMULPD(at(v), keep(lane), x)
		VMOVUPD(at(current), c)
		VMULPD(c, gain(lane), t)
		VADDPD(t, x, x)
		if second {
			c2 := s.vec()
			VMOVUPD(at(current2), c2)
			VMULPD(c2, gain2(lane), t)
			VADDPD(t, x, x)
			VMULPD(c2, decay2(lane), c2)
			VMOVUPD(c2, at(current2))
		}
		VADDPD(drive(lane), x, x)
		VMOVUPD(x, at(v))
		if count := counts.Idx(i, 2).Offset(2 * lane); s.wide() {
			VPMOVZXWQ(count, t)
			VCVTQQ2PD(t, t)
		} else {
			VPMOVZXWD(count, t.AsX())
			VCVTDQ2PD(t.AsX(), t)
		}
		VMULPD(t, weight, t)
		VMULPD(c, decay(lane), c)
		VADDPD(t, c, c)
		VMOVUPD(c, at(current))
		return x
	}
	repeat("block", n, 8, func(i Register) {
		if s.wide() {
			mask := K()
			VCMPPD(U8(atLeast), threshold(0), vector(i, 0), mask)
			KMOVB(mask, above)
		} else {
			masks := [2]GPVirtual{GP32(), GP32()}
			for h, mask := range masks {
				x := vector(i, 4*h)
				VCMPPD(U8(atLeast), threshold(4*h), x, x)
				VMOVMSKPD(x, mask)
			}
			SHLL(U8(4), masks[1])
			ORL(masks[1], masks[0])
			MOVB(masks[0].As8(), above)
		}
		INCQ(above.Base)
		advance()
	})
	finish()
}

// sharedCoefficients reads the first columns of a Leak, and its weight, from an array.
func sharedCoefficients(s isa, columns int) (k [7]coefficient, weight VecVirtual, advance func()) {
	fields := pointer("k")
	spread := func(field int) VecVirtual {
		c := s.vec()
		VBROADCASTSD(fields.Offset(8*field), c)
		return c
	}
	for i := range columns {
		c := spread(i)
		k[i] = func(int) VecVirtual { return c }
	}
	return k, spread(len(k)), func() {}
}

// ownCoefficients walks along the first columns of a Leak; advance passes 8 neurons.
func ownCoefficients(s isa, columns int) (k [7]coefficient, weight VecVirtual, advance func()) {
	first, weight := pointer("columns"), spreadArgument("weight")
	at, steps := make([]Register, columns), make([]Mem, columns)
	for i := range columns {
		start, step := column(headerAt(first, i), 2, 64)
		at[i], steps[i] = start, local(step)
		k[i] = func(lane int) VecVirtual { return s.load(Mem{Base: start, Disp: 8 * lane}) }
	}
	return k, weight, func() {
		for i := range at {
			ADDQ(steps[i], at[i])
		}
	}
}
