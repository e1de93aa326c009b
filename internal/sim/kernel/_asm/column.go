package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

const sliceSize = 24

// A header is where the fields of a slice lie.
type header struct{ base, length Mem }

// headerAt returns the header of one of the slices that follow each other in memory.
func headerAt(first Mem, i int) header {
	return header{first.Offset(sliceSize * i), first.Offset(sliceSize*i + 8)}
}

// column lets one loop, without a branch, read a slice that has a value for each
// element or one for all. In the first case start is the slice's, and step is the
// given one. In the second, start points to some vectors' worth of copies of the
// value, and step is 0. The slice may be empty, but must not then be read.
func column(slice header, vectors int, fullStep int32) (start, step GPVirtual) {
	size := vectors * avx2.bytes
	start, step = GP64(), GP64()
	copies, source, zero, value := GP64(), GP64(), GP64(), YMM()
	LEAQ(AllocLocal(size+avx2.bytes).Offset(avx2.bytes), copies)
	ANDQ(I8(-avx2.bytes), copies)
	MOVQ(slice.base, start)
	MOVQ(I32(fullStep), step)
	LEAQ(slice.base, source) // anything that can be read
	XORL(zero.As32(), zero.As32())
	CMPQ(slice.length, U8(1))
	CMOVQEQ(start, source)
	CMOVQEQ(copies, start)
	CMOVQEQ(zero, step)
	VPBROADCASTQ(Mem{Base: source}, value)
	for at := 0; at < size; at += avx2.bytes {
		VMOVDQU(value, Mem{Base: copies, Disp: at})
	}
	return start, step
}

// local moves a register's value to the stack.
func local(r Register) Mem {
	m := AllocLocal(8)
	MOVQ(r, m)
	return m
}
