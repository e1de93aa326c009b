// Package packed stores the words of a memory end to end, and lets the mappers
// reach them without a call for each field.
package packed

import "sync/atomic"

// Bits is a string of bits, followed by a spare element so that a read need
// not test for the end.
type Bits []uint64

// New returns zeros for so many words.
func New(width, depth int) Bits { return make(Bits, width*depth/64+2) }

// Get returns up to 64 bits from a position on.
func (p Bits) Get(at, width int) uint64 {
	i, shift := at>>6, uint(at)&63
	return (p[i]>>shift | p[i+1]<<1<<(63-shift)) & (1<<uint(width) - 1)
}

// Set replaces up to 64 bits from a position on with the low bits of value.
func (p Bits) Set(at, width int, value uint64) {
	i, shift, mask := at>>6, uint(at)&63, uint64(1)<<uint(width)-1
	value &= mask
	p[i] = p[i]&^(mask<<shift) | value<<shift
	p[i+1] = p[i+1]&^(mask>>(64-shift)) | value>>(64-shift)
}

// An Appender writes consecutive bits into zeroed storage. Several may write
// to separate runs at once, even if the runs share an element.
type Appender struct {
	to      Bits
	i       int    // element being filled
	fill    uint   // bits of it that lie behind
	pending uint64 // what has been appended to it
	shared  bool   // its low bits belong to another run
}

// AppendAt returns an Appender that starts at a position.
func (p Bits) AppendAt(at int) Appender {
	return Appender{to: p, i: at >> 6, fill: uint(at) & 63, shared: true}
}

// Put appends value, which must fit in width bits.
func (a *Appender) Put(value uint64, width uint) {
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

// Flush ends the run.
func (a *Appender) Flush() {
	if a.pending != 0 {
		atomic.OrUint64(&a.to[a.i], a.pending)
	}
}
