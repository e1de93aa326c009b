package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

// The layout of Segment.
const (
	segmentSize = 16
	segmentLen  = 8
	segmentBase = 12
)

// add generates the delivery loop. It is scalar, since gathers and scatters are
// no faster and targets may repeat; what it has over Go is prefetching.
func add(name, sum string, weightSize int) {
	function(name+"Prefetch", "func(sums *"+sum+", segments *byte, n int, lead int)",
		name+"Prefetch is addGo for n >= 1 segments, which it prefetches lead bytes ahead.")
	groupSize := 8 + 4*weightSize
	sums, segment, last, credit := argument("sums"), pointer("segments"), argument("n"), argument("lead")
	SHLQ(U8(4), last)
	ADDQ(segment.Base, last)
	ahead := Mem{Base: GP64()}
	MOVQ(segment.Base, ahead.Base)

	// bounds loads a segment's first byte and its length in bytes.
	bounds := func(s Mem) (Mem, GPVirtual) {
		first, size := GP64(), GP64()
		MOVQ(s, first)
		MOVL(s.Offset(segmentLen), size.As32())
		IMUL3Q(U8(groupSize), size, size)
		return Mem{Base: first}, size
	}

	Label("fetch")
	Comment("Prefetch whole segments while the credit lasts.")
	TESTQ(credit, credit)
	JLE(LabelRef("deliver"))
	CMPQ(ahead.Base, last)
	JEQ(LabelRef("deliver"))
	line, stop := bounds(ahead)
	ADDQ(U8(segmentSize), ahead.Base)
	SUBQ(stop, credit)
	ADDQ(line.Base, stop)
	ANDQ(I8(-64), line.Base)
	Label("line")
	PREFETCHNTA(line)
	ADDQ(U8(64), line.Base)
	CMPQ(line.Base, stop)
	JCS(LabelRef("line"))
	JMP(LabelRef("fetch"))

	Label("deliver")
	group, end := bounds(segment)
	ADDQ(end, credit)
	ADDQ(group.Base, end)
	bank := Mem{Base: GP64()}
	MOVL(segment.Offset(segmentBase), bank.Base.(GPVirtual).As32())
	scale := uint8(max(4, weightSize))
	LEAQ(Mem{Base: sums, Index: bank.Base, Scale: scale}, bank.Base)
	Label("group")
	for j := range 4 {
		target := GP64()
		MOVWLZX(group.Offset(2*j), target.As32())
		addOne(group.Offset(8+j*weightSize), bank.Idx(target, scale), weightSize)
	}
	ADDQ(U8(groupSize), group.Base)
	CMPQ(group.Base, end)
	JCS(LabelRef("group"))
	ADDQ(U8(segmentSize), segment.Base)
	CMPQ(segment.Base, last)
	JCS(LabelRef("fetch"))
	RET()
}

func addOne(weight, sum Mem, weightSize int) {
	if weightSize == 2 {
		w := GP32()
		MOVWLZX(weight, w)
		ADDL(w, sum)
		return
	}
	x := XMM()
	VMOVSD(sum, x)
	VADDSD(weight, x, x)
	VMOVSD(x, sum)
}
