package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

// ways is the size of a bundle in the unrolled loops.
const ways = 4

// interpreter generates the loops of the neuron interpreters.
func interpreter() {
	apply("floatOp", "float64", "FloatOp", floatOps)
	apply("intOp", "int64", "IntOp", intOps)
	fit("saturate", func(x, low, high bundle) bundle { return lesser(larger(x, low), high) })
	fit("wrap", func(x, low, high bundle) bundle {
		return x.do(VPSUBQ, low).do(and, high.do(VPSUBQ, low)).do(VPADDQ, low)
	})
	takeSums()
	addCounts()
	skip("skipZeroInts", "are 0", func(x bundle) bundle { return x.registers() })
	skip("skipZeroFloats", "are 0 or -0", func(x bundle) bundle { return x.by(VPSLLQ, 1) })
	skip("skipFinite", "are finite", func(x bundle) bundle { x = x.registers(); return x.do(VSUBPD, x) })
}

// An operand is a place in a column, which a loop moves along.
type operand struct{ at, step, threeSteps GPVirtual }

// newOperand starts at an argument that points to a slice.
func newOperand(name string) operand {
	at, step := column(headerAt(pointer(name), 0), 1, int32(avx2.bytes))
	return operand{at, step, GP64()}
}

// bundle returns the next vectors. More than three need threeSteps.
func (o operand) bundle(size int) bundle {
	at := Mem{Base: o.at}
	return bundle{at, at.Idx(o.step, 1), at.Idx(o.step, 2), at.Idx(o.threeSteps, 1)}[:size]
}

func (o operand) advance(vectors int) { LEAQ(Mem{Base: o.at}.Idx(o.step, uint8(vectors)), o.at) }

// apply generates the Apply of a table of operations, which share the set-up of
// two operands and are found by bisection.
func apply(name, element, twin string, ops []operation) {
	function(name+"AVX2", "func(op uint8, dst *"+element+", a, b, c *[]"+element+", n int)",
		name+"AVX2 is "+twin+".applyGo for the first n elements, a multiple of 4.")
	operands := []operand{newOperand("a"), newOperand("b")}
	op, dst, left := Load(Param("op"), GP32()), pointer("dst"), argument("n")
	var search func(from, to int)
	search = func(from, to int) {
		if middle := (from + to) / 2; middle > from {
			CMPL(op, U8(middle))
			JCC(LabelRef(ops[middle].name))
			search(from, middle)
			Label(ops[middle].name)
			search(middle, to)
			return
		}
		if needed := ops[from].operands; needed > len(operands) {
			ops[from].loops(dst, left, append(operands, newOperand("c")))
		} else {
			ops[from].loops(dst, left, operands[:needed])
		}
	}
	search(0, len(ops))
}

// loops emits an unrolled loop, and another for the vectors that it leaves.
func (op operation) loops(dst Mem, left Register, operands []operand) {
	for _, o := range operands {
		LEAQ(Mem{Base: o.step}.Idx(o.step, 2), o.threeSteps)
	}
	for _, size := range []int{ways, 1} {
		loop := op.name + map[int]string{ways: "Bundle", 1: "Vector"}[size]
		JMP(LabelRef(loop + "Test"))
		Label(loop)
		var in [3]bundle
		for i, o := range operands {
			in[i] = o.bundle(size)
		}
		for w, v := range op.result(in[0], in[1], in[2]) {
			VMOVDQU(v, dst.Offset(w*avx2.bytes))
		}
		for _, o := range operands {
			o.advance(size)
		}
		ADDQ(U32(size*avx2.bytes), dst.Base)
		SUBQ(U8(size*lanes), left)
		Label(loop + "Test")
		CMPQ(left, U8(size*lanes))
		JGE(LabelRef(loop))
	}
	finish()
}

// fit generates Range.Fit for one kind of overflow.
func fit(name string, inside func(x, low, high bundle) bundle) {
	function(name+"AVX2", "func(dst *int64, a, counted *[]int64, low, high int64, n int) int64",
		name+"AVX2 is Range.fitGo for a positive multiple of 4 elements.")
	a, counted, dst := newOperand("a"), newOperand("counted"), pointer("dst")
	low, high, none, clips := bundle{spreadArgument("low")}, bundle{spreadArgument("high")}, zero(), newTally()
	repeat("vector", argument("n"), lanes, func(i Register) {
		x := a.bundle(1).registers()
		y := inside(x, low, high)
		clips.add(x.do(VPCMPEQQ, y).do(or, none.do(VPCMPEQQ, counted.bundle(1))).do(VPCMPEQQ, none))
		VMOVDQU(y[0], dst.Idx(i, 8))
		a.advance(1)
		counted.advance(1)
	})
	clips.finish()
}

func takeSums() {
	function("takeSumsAVX2", "func(dst *int64, sums *uint32, counts *uint16, weight, top int64, n int) int64",
		"takeSumsAVX2 is takeSumsGo for a positive multiple of 4 elements.")
	dst, sums, counts := pointer("dst"), pointer("sums"), pointer("counts")
	weight, top, none, clips := bundle{spreadArgument("weight")}, bundle{spreadArgument("top")}, zero(), newTally()
	repeat("vector", argument("n"), lanes, func(i Register) {
		due, count := YMM(), YMM()
		VPMOVZXDQ(sums.Idx(i, 4), due)
		VPMOVZXWQ(counts.Idx(i, 2), count)
		sum := weight.do(VPMULUDQ, bundle{count}).do(VPADDQ, bundle{due})
		over := sum.do(VPCMPGTQ, top)
		clips.add(over)
		VMOVDQU(over.choose(top, sum)[0], dst.Idx(i, 8))
		VMOVDQU(none[0].(VecVirtual).AsX(), sums.Idx(i, 4))
	})
	clips.finish()
}

func addCounts() {
	function("addCountsAVX2", "func(sums *float64, counts *uint16, weight float64, n int)",
		"addCountsAVX2 is addCountsGo for a positive multiple of 4 elements.")
	sums, counts, weight := pointer("sums"), pointer("counts"), spreadArgument("weight")
	repeat("vector", argument("n"), lanes, func(i Register) {
		x := YMM()
		VPMOVZXWD(counts.Idx(i, 2), x.AsX())
		VCVTDQ2PD(x.AsX(), x)
		VMULPD(weight, x, x)
		VADDPD(sums.Idx(i, 8), x, x)
		VMOVUPD(x, sums.Idx(i, 8))
	})
	finish()
}

// skip generates a search for the first bundle in which marks sets a bit.
func skip(name, what string, marks func(x bundle) bundle) {
	function(name+"AVX2", "func(values *byte, n int) int",
		name+"AVX2 passes over 16 values at a time while all "+what+", and returns where it stopped.",
		"n is a positive multiple of 16.")
	values := pointer("values")
	stop := repeat("bundle", argument("n"), ways*lanes, func(i Register) {
		x := marks(each(ways, func(w int, _ VecVirtual) Op { return values.Idx(i, 8).Offset(w * avx2.bytes) }))
		for len(x) > 1 {
			x = x[:len(x)/2].do(or, x[len(x)/2:])
		}
		VPTEST(x[0], x[0])
		JNZ(LabelRef("stop"))
	})
	Label("stop")
	Store(stop, ReturnIndex(0))
	finish()
}

// A tally counts in each lane.
type tally struct{ VecVirtual }

func newTally() tally { return tally{zero()[0].(VecVirtual)} }

// add counts the lanes that are all ones.
func (t tally) add(mask bundle) { VPSUBQ(mask[0], t.VecVirtual, t.VecVirtual) }

// finish ends a function whose result is the total.
func (t tally) finish() {
	sum, other, total := XMM(), XMM(), GP64()
	VEXTRACTI128(U8(1), t.VecVirtual, sum)
	VPADDQ(t.AsX(), sum, sum)
	VPUNPCKHQDQ(sum, sum, other)
	VPADDQ(other, sum, sum)
	VMOVQ(sum, total)
	Store(total, ReturnIndex(0))
	finish()
}
