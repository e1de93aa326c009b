package hw

import (
	"sync/atomic"
)

// packed is a string of bits, followed by a spare element so that a read need
// not test for the end.
type packed []uint64

func newPacked(width, depth int) packed { return make(packed, width*depth/64+2) }

func (p packed) get(at, width int) uint64 {
	i, shift := at>>6, uint(at)&63
	return (p[i]>>shift | p[i+1]<<1<<(63-shift)) & (1<<uint(width) - 1)
}

func (p packed) set(at, width int, value uint64) {
	i, shift, mask := at>>6, uint(at)&63, uint64(1)<<uint(width)-1
	value &= mask
	p[i] = p[i]&^(mask<<shift) | value<<shift
	p[i+1] = p[i+1]&^(mask>>(64-shift)) | value>>(64-shift)
}

// An appender writes consecutive bits into zeroed storage. Several may write
// to separate runs at once, even if the runs share an element.
type appender struct {
	to      packed
	i       int    // element being filled
	fill    uint   // bits of it that lie behind
	pending uint64 // what has been appended to it
	shared  bool   // its low bits belong to another run
}

func (p packed) appendAt(at int) appender {
	return appender{to: p, i: at >> 6, fill: uint(at) & 63, shared: true}
}

// put appends value, which must fit in width bits.
func (a *appender) put(value uint64, width uint) {
	a.pending |= value << a.fill
	if a.fill += width; a.fill < 64 {
		return
	}
	if a.shared {
		atomic.OrUint64(&a.to[a.i], a.pending)
	} else {
		a.to[a.i] = a.pending
	}
	a.fill -= 64
	a.i, a.pending, a.shared = a.i+1, value>>(width-a.fill), false
}

func (a *appender) flush() {
	if a.pending != 0 {
		atomic.OrUint64(&a.to[a.i], a.pending)
	}
}
