// Package synstore keeps synapses in the form that is fastest to deliver.
//
// A simulation is split into parts, one for each thread, each with its own array
// of accumulators. For every part and key (a source, say) a [Store] holds a row:
// a directory followed by segments, one for each delay and bank of 65,536
// accumulators, so that a target takes 16 bits. A [Wheel] notes which segments
// are due when, and adds their weights straight into the accumulators. There is
// no ring buffer of sums, which would not fit the cache.
//
// An accumulator gets its weights in the order in which the rows were scheduled,
// and within a row in the order given, however the targets are split into parts.
package synstore

import (
	"slices"
	"unsafe"

	"github.com/spikefit/spikefit/internal/bigmem"
	"github.com/spikefit/spikefit/internal/kernel"
)

const bankBits = 16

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
	add          func([]S, []kernel.Segment[W])
}

// A row is a header, that many headings, and then their groups. Headers and
// headings take 8 bytes, and groups a multiple of that.
type (
	header  struct{ segments uint64 }
	heading struct {
		groups      uint32
		delay, bank uint16
	}
)

// open returns the directory of a row and its first group.
func (h *header) open() ([]heading, unsafe.Pointer) {
	directory := unsafe.Add(unsafe.Pointer(h), 8)
	return unsafe.Slice((*heading)(directory), h.segments), unsafe.Add(directory, 8*h.segments)
}

// A builder is one worker's memory and scratch space. A segment's rank is its
// delay times the number of banks, plus its bank.
type builder struct {
	arena    bigmem.Arena
	next     []uint32 // by rank: a count, then a position; all 0 between rows
	ranks    []int    // those in the row at hand
	maxDelay uint16
	spare    uint32 // counts the spare places
	_        [64]byte
}

// NewFloat returns an empty store of float64 weights, at 10 bytes each, for the
// keys below keys. accumulators gives the length of each part's array, and
// workers the number of goroutines that will call Set.
func NewFloat(keys int, accumulators []int, workers int) *Store[float64, float64] {
	return newStore(keys, accumulators, workers, kernel.AddFloats)
}

// NewInt is [NewFloat] for uint16 weights, at 4 bytes each, with sums that wrap at 32 bits.
func NewInt(keys int, accumulators []int, workers int) *Store[uint16, uint32] {
	return newStore(keys, accumulators, workers, kernel.AddInts)
}

func newStore[W kernel.Weight, S any](keys int, accumulators []int, workers int, add func([]S, []kernel.Segment[W])) *Store[W, S] {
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
	return synapses*group/kernel.GroupSize + segments*(8+group/2) + 16*rows
}

// Set stores the row of a key in a part; it keeps no reference to row. Calls for
// different rows may run at once if they name different workers. It fails only
// when memory runs out.
func (s *Store[W, S]) Set(worker, part int, key uint32, row []Entry[W]) error {
	if len(row) == 0 {
		return nil
	}
	b, size := s.builders[worker], s.accumulators[part]
	banks := (size-1)>>bankBits + 1
	groups := count(b, row, size, banks)
	words, err := bigmem.Make[uint64](&b.arena, 1+len(b.ranks)+groups*int(unsafe.Sizeof(kernel.Group[W]{})/8))
	if err != nil {
		clear(b.next)
		return err
	}
	h := (*header)(unsafe.Pointer(&words[0]))
	h.segments = uint64(len(b.ranks))
	directory, first := h.open()
	b.layOut(directory, banks)
	fill(b, unsafe.Slice((*kernel.Group[W])(first), groups), row, size, banks)
	s.rows[part][key] = h
	return nil
}

func groupsFor(synapses uint32) uint32 { return (synapses + kernel.GroupSize - 1) / kernel.GroupSize }

// count finds the ranks in a row and their sizes, and returns the number of groups.
func count[W kernel.Weight](b *builder, row []Entry[W], size, banks int) (groups int) {
	next, ranks := b.next, b.ranks[:0]
	for i := range row {
		e := &row[i]
		if int(e.Index) >= size {
			panic("synstore: accumulator out of range") // the kernels do not check
		}
		rank := int(e.Delay)*banks + int(e.Index>>bankBits)
		if rank >= len(next) {
			next = append(next, make([]uint32, rank+1-len(next))...)
		}
		if next[rank] == 0 {
			ranks = append(ranks, rank)
		}
		next[rank]++
	}
	slices.Sort(ranks)
	for _, rank := range ranks {
		groups += int(groupsFor(next[rank]))
	}
	b.next, b.ranks = next, ranks
	return groups
}

// layOut writes the directory, and turns the counts into positions.
func (b *builder) layOut(directory []heading, banks int) {
	var at uint32
	for i, rank := range b.ranks {
		h := heading{groups: groupsFor(b.next[rank]), delay: uint16(rank / banks), bank: uint16(rank % banks)}
		directory[i], b.next[rank] = h, at
		at += h.groups * kernel.GroupSize
		b.maxDelay = max(b.maxDelay, h.delay)
	}
}

// fill puts each synapse in its place.
func fill[W kernel.Weight](b *builder, groups []kernel.Group[W], row []Entry[W], size, banks int) {
	next := b.next
	for i := range row {
		e := &row[i]
		rank := int(e.Delay)*banks + int(e.Index>>bankBits)
		at := next[rank]
		next[rank] = at + 1
		g := &groups[at/kernel.GroupSize]
		g.Target[at%kernel.GroupSize], g.Weight[at%kernel.GroupSize] = uint16(e.Index), e.Weight
	}
	// Spare places add zero. They take turns among a few accumulators, which stay
	// in the cache; with a single one, each addition would wait for the last.
	for _, rank := range b.ranks {
		few := uint32(min(256, size-(rank%banks)<<bankBits))
		for at := next[rank]; at%kernel.GroupSize != 0; at++ {
			b.spare++
			groups[at/kernel.GroupSize].Target[at%kernel.GroupSize] = uint16(b.spare % few)
		}
		next[rank] = 0
	}
}

// Close frees the store's memory at once. Its wheels must not be used afterwards.
func (s *Store[W, S]) Close() {
	s.rows = nil
	for _, b := range s.builders {
		b.arena.Close()
	}
}
