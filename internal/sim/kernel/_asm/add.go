package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

// The layouts of Heading and Cursor.
const (
	headingSize  = 8
	headingWait  = 4
	cursorGroups = 8
	cursorDue    = 12
	cursorBank   = 14
)

// A walk is a place in the due segments.
type walk struct {
	due, cursor Mem
	group       Mem // points one heading before the group
	end         Register
}

// add generates the delivery loop. It is scalar, since gathers and scatters are
// no faster and targets may repeat. What it has over Go is a second walk, which
// runs ahead of the first and prefetches a group for each that is delivered.
func add(name, sum string, weightSize int) {
	function(name+"Prefetch", "func(sums *"+sum+", cursors *byte, due *uint32, n, lead int)",
		name+"Prefetch is addGo for n >= 1 due cursors. It prefetches lead >= 1 groups ahead.")
	groupSize, sumSize := 8+4*weightSize, uint8(max(4, weightSize))
	cursors, last, lead := argument("cursors"), argument("n"), argument("lead")
	newWalk := func() walk { return walk{pointer("due"), Mem{Base: GP64()}, Mem{Base: GP64()}, GP64()} }
	main, ahead := newWalk(), newWalk()
	LEAQ(main.due.Idx(last, 4).Offset(-4), last)

	open := func(w walk) {
		cursor, end := w.cursor.Base.(GPVirtual), w.end.(GPVirtual)
		MOVL(w.due, cursor.As32())
		SHLQ(U8(4), cursor)
		ADDQ(cursors, cursor)
		MOVQ(w.cursor, w.group.Base)
		MOVL(w.cursor.Offset(cursorGroups), end.As32())
		IMUL3Q(U8(groupSize), end, end)
		ADDQ(w.group.Base, end)
	}
	// prefetch moves the walk ahead by a group; at the end it repeats the last segment.
	prefetch := func(label string) {
		PREFETCHT0(ahead.group.Offset(headingSize))
		ADDQ(U8(groupSize), ahead.group.Base)
		CMPQ(ahead.group.Base, ahead.end)
		JCS(LabelRef(label))
		PREFETCHT0(ahead.group.Offset(headingSize))
		next := GP64()
		LEAQ(ahead.due.Offset(4), next)
		CMPQ(ahead.due.Base, last)
		CMOVQCS(next, ahead.due.Base)
		open(ahead)
		Label(label)
	}

	open(ahead)
	Label("gain")
	prefetch("gained")
	DECQ(lead)
	JNZ(LabelRef("gain"))

	Label("segment")
	open(main)
	bank := GP64()
	MOVWLZX(main.cursor.Offset(cursorBank), bank.As32())
	IMUL3Q(U32(sumSize)<<16, bank, bank)
	ADDQ(argument("sums"), bank)
	Label("group")
	prefetch("fetched")
	for j := range 4 {
		target := GP64()
		MOVWLZX(main.group.Offset(headingSize+2*j), target.As32())
		addOne(main.group.Offset(headingSize+8+j*weightSize), Mem{Base: bank, Index: target, Scale: sumSize}, weightSize)
	}
	ADDQ(U8(groupSize), main.group.Base)
	CMPQ(main.group.Base, main.end)
	JCS(LabelRef("group"))

	Comment("Move the cursor to the next heading.")
	field := GP64()
	ADDQ(U8(headingSize), main.group.Base)
	MOVQ(main.group.Base, main.cursor)
	MOVL(main.group, field.As32())
	MOVL(field.As32(), main.cursor.Offset(cursorGroups))
	MOVWLZX(main.group.Offset(headingWait), field.As32())
	ADDW(field.As16(), main.cursor.Offset(cursorDue))
	ADDQ(U8(4), main.due.Base)
	CMPQ(main.due.Base, last)
	JLS(LabelRef("segment"))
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
