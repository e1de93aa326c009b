package main

import (
	"fmt"
	"math"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

// lanes is the number of 64-bit values in an AVX2 vector.
const lanes = 4

// A bundle is a few AVX2 vectors that go through each instruction in turn, so
// that their latencies overlap. A bundle of one stands for any number of copies.
type bundle []Op

func (b bundle) way(w int) Op { return b[w%len(b)] }

// registers returns b with what lay in memory loaded.
func (b bundle) registers() bundle {
	return each(len(b), func(w int, result VecVirtual) Op {
		if !IsMem(b[w]) {
			return b[w]
		}
		VMOVDQU(b[w], result)
		return result
	})
}

// each makes a bundle, offering a new register for each of its vectors.
func each(ways int, vector func(w int, result VecVirtual) Op) bundle {
	b := make(bundle, ways)
	for w := range b {
		b[w] = vector(w, YMM())
	}
	return b
}

// do returns b op c.
func (b bundle) do(op func(...Op), c bundle) bundle {
	b = b.registers()
	return each(max(len(b), len(c)), func(w int, result VecVirtual) Op {
		op(c.way(w), b.way(w), result)
		return result
	})
}

// by returns the result of an instruction that takes b and a number.
func (b bundle) by(op func(...Op), n uint8) bundle { return b.do(op, bundle{U8(n)}) }

// choose returns yes in the lanes where b is all ones, and no where it is zero.
func (b bundle) choose(yes, no bundle) bundle {
	no = no.registers()
	return each(len(b), func(w int, result VecVirtual) Op {
		VBLENDVPD(b[w], yes.way(w), no.way(w), result)
		return result
	})
}

// These give instructions the form that bundle.do takes.
func and(ops ...Op)   { VPAND(ops[0], ops[1], ops[2]) }
func or(ops ...Op)    { VPOR(ops[0], ops[1], ops[2]) }
func xor(ops ...Op)   { VPXOR(ops[0], ops[1], ops[2]) }
func round(ops ...Op) { VROUNDPD(ops[0], ops[1], ops[2]) }

func compare(predicate uint8) func(...Op) {
	return func(ops ...Op) { VCMPPD(U8(predicate), ops[0], ops[1], ops[2]) }
}

func zero() bundle {
	v := YMM()
	VPXOR(v, v, v)
	return bundle{v}
}

func integer(n uint64) bundle {
	name, v := fmt.Sprintf("x%x", n), YMM()
	if _, ok := tables[name]; !ok {
		tables[name] = ConstData(name, U64(n))
	}
	VPBROADCASTQ(tables[name], v)
	return bundle{v}
}

func float(x float64) bundle { return integer(math.Float64bits(x)) }
