package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

// atLeast is the predicate >= of floating-point comparisons, false for NaN.
const atLeast = 0x1d

func leak(s isa, second bool) {
	name := "leakOne" + s.name
	if second {
		name = "leakTwo" + s.name
	}
	function(name, "func(k *[8]float64, v, current, current2 *float64, counts *uint16, above *uint64, n int)",
		name+" is Leak.stepGo for a multiple of 8 neurons.")
	k, v, current, counts, above, n := pointer("k"), pointer("v"), pointer("current"), pointer("counts"), pointer("above"), argument("n")
	field := 0
	next := func() VecVirtual { // the fields of Leak, in order
		c := s.vec()
		VBROADCASTSD(k.Offset(8*field), c)
		field++
		return c
	}
	keep, drive, threshold, gain, decay, weight := next(), next(), next(), next(), next(), next()
	var current2 Mem
	var gain2, decay2 VecVirtual
	if second {
		current2, gain2, decay2 = pointer("current2"), next(), next()
	}

	// vector updates one vector of neurons and returns their voltages.
	vector := func(i Register, lane int) VecVirtual {
		at := func(m Mem) Mem { return m.Idx(i, 8).Offset(8 * lane) }
		x, c, t := s.vec(), s.vec(), s.vec()
		VMULPD(at(v), keep, x)
		VMOVUPD(at(current), c)
		VMULPD(c, gain, t)
		VADDPD(t, x, x)
		if second {
			c2 := s.vec()
			VMOVUPD(at(current2), c2)
			VMULPD(c2, gain2, t)
			VADDPD(t, x, x)
			VMULPD(c2, decay2, c2)
			VMOVUPD(c2, at(current2))
		}
		VADDPD(drive, x, x)
		VMOVUPD(x, at(v))
		if count := counts.Idx(i, 2).Offset(2 * lane); s.wide() {
			VPMOVZXWQ(count, t)
			VCVTQQ2PD(t, t)
		} else {
			VPMOVZXWD(count, t.AsX())
			VCVTDQ2PD(t.AsX(), t)
		}
		VMULPD(t, weight, t)
		VMULPD(c, decay, c)
		VADDPD(t, c, c)
		VMOVUPD(c, at(current))
		return x
	}
	repeat("block", n, 8, func(i Register) {
		if s.wide() {
			mask := K()
			VCMPPD(U8(atLeast), threshold, vector(i, 0), mask)
			KMOVB(mask, above)
		} else {
			masks := [2]GPVirtual{GP32(), GP32()}
			for h, mask := range masks {
				x := vector(i, 4*h)
				VCMPPD(U8(atLeast), threshold, x, x)
				VMOVMSKPD(x, mask)
			}
			SHLL(U8(4), masks[1])
			ORL(masks[1], masks[0])
			MOVB(masks[0].As8(), above)
		}
		INCQ(above.Base)
	})
	finish()
}
