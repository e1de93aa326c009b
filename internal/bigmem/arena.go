// Package bigmem provides memory by the gigabyte, on huge pages and outside the
// garbage collector's care, and refuses beforehand what this machine cannot hold.
package bigmem

import (
	"fmt"
	"unsafe"
)

const (
	hugePage  = 2 << 20
	minChunk  = 16 << 10
	maxChunk  = 64 << 20
	cacheLine = 64
)

// An Arena hands out zeroed memory and takes all of it back at once. The zero
// value is ready for use. It is not safe for concurrent use.
type Arena struct {
	mapped [][]byte
	free   []byte // the rest of the newest chunk
	total  int    // bytes in all chunks
}

// Plain lists the element types that an Arena can hold: they have no pointers.
type Plain interface {
	~uint8 | ~uint16 | ~uint32 | ~uint64 | ~int32 | ~int64 | ~float64
}

// Make returns n zeros that start on a cache line. They are valid until a is closed.
func Make[T Plain](a *Arena, n int) ([]T, error) {
	if n == 0 {
		return nil, nil
	}
	size := (n*int(unsafe.Sizeof(T(0))) + cacheLine - 1) &^ (cacheLine - 1)
	if size > len(a.free) {
		// Chunks grow with the arena, so that a small one stays small.
		if err := a.grow(max(size, min(max(a.total, minChunk), maxChunk))); err != nil {
			return nil, err
		}
	}
	s := unsafe.Slice((*T)(unsafe.Pointer(&a.free[0])), n)
	a.free = a.free[size:]
	return s, nil
}

func (a *Arena) grow(size int) error {
	a.total += size
	if size < hugePage/4 {
		a.free = align(make([]byte, size+cacheLine), cacheLine)[:size]
		return nil
	}
	size = (size + hugePage - 1) &^ (hugePage - 1)
	chunk, err := mapMemory(size + hugePage)
	if err != nil {
		return fmt.Errorf("out of memory after %s: %w; use a smaller network or a larger machine", describe(float64(a.total)), err)
	}
	a.mapped = append(a.mapped, chunk)
	a.free = align(chunk, hugePage)[:size]
	askHugePages(a.free)
	return nil
}

func align(b []byte, to uintptr) []byte { return b[-uintptr(unsafe.Pointer(&b[0]))&(to-1):] }

// Close frees all that was made from a, and leaves it empty and ready for use.
func (a *Arena) Close() {
	for _, chunk := range a.mapped {
		unmapMemory(chunk)
	}
	*a = Arena{}
}
