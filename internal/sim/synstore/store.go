// Package synstore keeps synapses in the form that is fastest to deliver.
//
// A simulation is split into parts, one for each thread, each with its own array
// of accumulators. For every part and key (a source, say) a [Store] holds a row:
// a chain of segments, one for each delay, for each bank of 65,536 accumulators,
// so that a target takes 16 bits. A [Wheel] moves the spikes along their chains,
// and adds the weights that are due straight into the accumulators. There is no
// ring buffer of sums, which would not fit the cache.
//
// An accumulator gets its weights in the order in which the rows were scheduled,
// and within a row in the order given, however the targets are split into parts.
package synstore

import (
	"slices"
	"unsafe"

	"github.com/spikefit/spikefit/internal/sim/kernel"
)

// An Entry is a synapse on its way into a store.
type Entry[W kernel.Weight] struct {
	Weight W
	Index  uint32 // of the accumulator, in the part's array
	Delay  uint16 // in steps
}

// A Store holds rows whose weights of type W are added to sums of type S.
type Store[W kernel.Weight, S any] struct {
	rows         [][]*header // by part and key; nil when empty
	accumulators []int       // by part
	builders     []*builder
	add          func([]S, []kernel.Cursor, []uint32)
}

// A header begins a row of 64-bit words. The offsets of the row's chains follow
// it, and then the chains.
type header struct{ chains, words uint32 }

func (h *header) row() []uint64 { return unsafe.Slice((*uint64)(unsafe.Pointer(h)), h.words) }

func headingAt(row []uint64, offset uint64) *kernel.Heading {
	return (*kernel.Heading)(unsafe.Pointer(&row[offset]))
}

// NewFloat returns an empty store of float64 weights, at 10 bytes each, for the
// keys below keys. accumulators gives the length of each part's array, and
// workers the number of goroutines that will call Set.
func NewFloat(keys int, accumulators []int, workers int) *Store[float64, float64] {
	return newStore[float64](keys, accumulators, workers, kernel.AddFloats)
}

// NewInt is [NewFloat] for uint16 weights, at 4 bytes each, with sums that wrap at 32 bits.
func NewInt(keys int, accumulators []int, workers int) *Store[uint16, uint32] {
	return newStore[uint16](keys, accumulators, workers, kernel.AddInts)
}

func newStore[W kernel.Weight, S any](keys int, accumulators []int, workers int, add func([]S, []kernel.Cursor, []uint32)) *Store[W, S] {
	s := &Store[W, S]{accumulators: slices.Clone(accumulators), add: add}
	for range accumulators {
		s.rows = append(s.rows, make([]*header, keys))
	}
	for range workers {
		s.builders = append(s.builders, new(builder))
	}
	return s
}

// Estimate returns about how many bytes a store takes for so many synapses in so
// many rows (keys times parts), if a row has some 32 different delays.
func Estimate[W kernel.Weight](synapses, rows float64) float64 {
	group := float64(unsafe.Sizeof(kernel.Group[W]{}))
	segments := min(synapses, 32*rows)
	return synapses*group/kernel.GroupSize + segments*(8+group/2) + 64*rows
}

// Set stores the row of a key in a part; it keeps no reference to row. Calls for
// different rows may run at once if they name different workers. It fails only
// when memory runs out.
func (s *Store[W, S]) Set(worker, part int, key uint32, row []Entry[W]) error {
	if len(row) == 0 {
		return nil
	}
	h, err := build(s.builders[worker], row, s.accumulators[part])
	s.rows[part][key] = h
	return err
}

// Close frees the store's memory at once. Its wheels must not be used afterwards.
func (s *Store[W, S]) Close() {
	s.rows = nil
	for _, b := range s.builders {
		b.arena.Close()
	}
}
