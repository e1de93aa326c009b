package main

import (
	"math"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
)

// An operation is a FloatOp or an IntOp.
type operation struct {
	name     string
	operands int
	result   func(a, b, c bundle) bundle
}

// Predicates of floating-point comparisons, and a mode of rounding.
const (
	equalTo   = 0x00
	unordered = 0x03
	lessThan  = 0x11
	atMost    = 0x12
	down      = 0x09
)

// floatOps and intOps are in the order of their constants.
var floatOps = []operation{
	{"add", 2, plain(VADDPD)},
	{"sub", 2, plain(VSUBPD)},
	{"mul", 2, plain(VMULPD)},
	{"min", 2, plain(VMINPD)},
	{"max", 2, plain(VMAXPD)},
	{"less", 2, floatTruth(lessThan)},
	{"atMost", 2, floatTruth(atMost)},
	{"equal", 2, floatTruth(equalTo)},
	{"select", 3, func(a, b, c bundle) bundle { return zero().do(compare(equalTo), a).choose(c, b) }},
	{"floor", 1, func(a, _, _ bundle) bundle { return a.by(round, down) }},
	{"exp", 1, func(a, _, _ bundle) bundle { return exp(a) }},
}

var intOps = []operation{
	{"add", 2, plain(VPADDQ)},
	{"sub", 2, plain(VPSUBQ)},
	{"mul", 2, func(a, b, _ bundle) bundle {
		cross := a.by(VPSRLQ, 32).do(VPMULUDQ, b).do(VPADDQ, b.by(VPSRLQ, 32).do(VPMULUDQ, a))
		return cross.by(VPSLLQ, 32).do(VPADDQ, a.do(VPMULUDQ, b))
	}},
	{"mul32", 2, plain(VPMULDQ)},
	{"left", 2, func(a, b, _ bundle) bundle { return a.do(VPSLLVQ, integer(63).do(and, b)) }},
	{"right", 2, func(a, b, _ bundle) bundle { // negative lanes are inverted meanwhile
		signs := zero().do(VPCMPGTQ, a)
		return signs.do(xor, a).do(VPSRLVQ, integer(63).do(and, b)).do(xor, signs)
	}},
	{"and", 2, plain(and)},
	{"min", 2, func(a, b, _ bundle) bundle { return lesser(a, b) }},
	{"max", 2, func(a, b, _ bundle) bundle { return larger(a, b) }},
	{"less", 2, func(a, b, _ bundle) bundle { return b.do(VPCMPGTQ, a).by(VPSRLQ, 63) }},
	{"equal", 2, func(a, b, _ bundle) bundle { return a.do(VPCMPEQQ, b).by(VPSRLQ, 63) }},
	{"select", 3, func(a, b, c bundle) bundle { return zero().do(VPCMPEQQ, a).choose(c, b) }},
}

func plain(op func(...Op)) func(a, b, c bundle) bundle {
	return func(a, b, _ bundle) bundle { return a.do(op, b) }
}

func floatTruth(predicate uint8) func(a, b, c bundle) bundle {
	return func(a, b, _ bundle) bundle { return a.do(compare(predicate), b).do(and, float(1)) }
}

func lesser(a, b bundle) bundle {
	a = a.registers()
	return a.do(VPCMPGTQ, b).choose(b, a)
}

func larger(a, b bundle) bundle {
	b = b.registers()
	return b.do(VPCMPGTQ, a).choose(b, a)
}

// exp is exact.Exp, operation for operation.
func exp(a bundle) bundle {
	const ln2High = 0x1.62e42fep-1
	x := float(-746).do(VMAXPD, a).do(VMINPD, float(710)) // the ends give 0 and infinity
	n := x.do(VMULPD, float(math.Log2E)).do(VADDPD, float(0.5)).by(round, down)
	r := x.do(VSUBPD, n.do(VMULPD, float(ln2High))).do(VSUBPD, n.do(VMULPD, float(math.Ln2-ln2High)))
	factorial := 87178291200.0 // of 14
	p := float(1 / factorial)
	for k := 14.0; k > 2; k-- {
		factorial /= k
		p = p.do(VMULPD, r).do(VADDPD, float(1/factorial))
	}
	p = p.do(VMULPD, r.do(VMULPD, r)).do(VADDPD, r).do(VADDPD, float(1))

	// 2^n is applied in two halves, each a normal number, so that only the second
	// product rounds. The low bits of both are the sum of their biased exponents.
	both := n.do(VADDPD, float(1<<52+2*1023))
	half := both.by(VPSRLQ, 1)
	both = both.do(VPSUBQ, half)
	p = p.do(VMULPD, half.by(VPSLLQ, 52)).do(VMULPD, both.by(VPSLLQ, 52))
	a = a.registers()
	return a.do(compare(unordered), a).choose(a, p)
}
