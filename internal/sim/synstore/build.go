package synstore

import (
	"slices"
	"unsafe"

	"github.com/spikefit/spikefit/internal/bigmem"
	"github.com/spikefit/spikefit/internal/sim/kernel"
)

// A builder is one worker's memory and scratch space. It lays out a row with a
// counting sort, which is stable.
type builder struct {
	arena    bigmem.Arena
	bins     []bin    // by delay times the number of banks, plus bank; all zero between rows
	segments []uint32 // of the row at hand, each as bank<<16 | delay, ascending
	spare    uint32   // counts the spare places
	_        [64]byte
}

// A bin is a segment being filled.
type bin struct {
	synapses uint32
	start    uint32 // the word of its first group
}

func (b *builder) bin(segment uint32, banks int) *bin {
	return &b.bins[int(uint16(segment))*banks+int(segment>>16)]
}

func groupsFor(synapses uint32) uint32 { return (synapses + kernel.GroupSize - 1) / kernel.GroupSize }

func groupWords[W kernel.Weight]() uint32 { return uint32(unsafe.Sizeof(kernel.Group[W]{}) / 8) }

// build stores a row whose accumulators lie below size.
func build[W kernel.Weight](b *builder, entries []Entry[W], size int) (*header, error) {
	banks := (size-1)>>kernel.BankBits + 1
	count(b, entries, size, banks)
	shape := b.measure(banks, groupWords[W]())
	row, err := bigmem.Make[uint64](&b.arena, int(shape.words))
	if err != nil {
		clear(b.bins)
		return nil, err
	}
	h := (*header)(unsafe.Pointer(&row[0]))
	*h = shape
	b.layOut(h, banks, groupWords[W]())
	fill(b, row, entries, size, banks)
	return h, nil
}

// count finds the segments of a row and their sizes.
func count[W kernel.Weight](b *builder, entries []Entry[W], size, banks int) {
	bins, segments := b.bins, b.segments[:0]
	for i := range entries {
		e := &entries[i]
		if int(e.Index) >= size {
			panic("synstore: accumulator out of range") // the kernels do not check
		}
		bank := e.Index >> kernel.BankBits
		at := int(e.Delay)*banks + int(bank)
		if at >= len(bins) {
			bins = append(bins, make([]bin, at+1-len(bins))...)
		}
		if bins[at].synapses == 0 {
			segments = append(segments, bank<<16|uint32(e.Delay))
		}
		bins[at].synapses++
	}
	slices.Sort(segments)
	b.bins, b.segments = bins, segments
}

// beginsChain reports whether segment i is the first of its bank.
func (b *builder) beginsChain(i int) bool { return i == 0 || b.segments[i]>>16 != b.segments[i-1]>>16 }

func (b *builder) measure(banks int, groupWords uint32) header {
	h := header{words: 1}
	for i, segment := range b.segments {
		if b.beginsChain(i) {
			h.chains++
			h.words += 2 // its offset, and the empty heading at its end
		}
		h.words += 1 + groupsFor(b.bin(segment, banks).synapses)*groupWords
	}
	return h
}

// layOut writes the offsets and headings, and empties the bins for filling.
func (b *builder) layOut(h *header, banks int, groupWords uint32) {
	row, chain, at := h.row(), 0, h.chains // at is the word before the next chain
	var before uint16
	for i, segment := range b.segments {
		if b.beginsChain(i) {
			chain, at, before = chain+1, at+1, 0
			row[chain] = uint64(at)
		}
		current, bank, delay := b.bin(segment, banks), uint16(segment>>16), uint16(segment)
		groups := groupsFor(current.synapses)
		*headingAt(row, uint64(at)) = kernel.Heading{Groups: groups, Wait: delay - before, Bank: bank}
		*current = bin{start: at + 1}
		at, before = at+1+groups*groupWords, delay
		*headingAt(row, uint64(at)) = kernel.Heading{Bank: bank}
	}
}

// put adds a synapse to a bin.
func put[W kernel.Weight](row []uint64, to *bin, target uint16, weight W) {
	n := to.synapses
	to.synapses++
	g := (*kernel.Group[W])(unsafe.Pointer(&row[to.start+n/kernel.GroupSize*groupWords[W]()]))
	g.Target[n%kernel.GroupSize], g.Weight[n%kernel.GroupSize] = target, weight
}

// fill puts each synapse in its place, and clears the bins.
func fill[W kernel.Weight](b *builder, row []uint64, entries []Entry[W], size, banks int) {
	bins := b.bins
	for i := range entries {
		e := &entries[i]
		put(row, &bins[int(e.Delay)*banks+int(e.Index>>kernel.BankBits)], uint16(e.Index), e.Weight)
	}
	// Spare places add zero. They take turns among a few accumulators, which stay
	// in the cache; with a single one, each addition would wait for the last.
	for _, segment := range b.segments {
		current, few := b.bin(segment, banks), uint32(min(256, size-int(segment>>16)<<kernel.BankBits))
		for ; current.synapses%kernel.GroupSize != 0; b.spare++ {
			put(row, current, uint16(b.spare%few), W(0))
		}
		*current = bin{}
	}
}
