package rows

import (
	"sort"

	"github.com/spikefit/spikefit/hw/internal/packed"
)

// A paddedView presents synapses that lie end to end as padded rows with
// headers. The full microcircuit's padded rows take several times the memory
// of its synapses, which the host need not spend.
type paddedView struct {
	words  packed.Bits
	width  int
	header int
	blocks []*block // by ascending address
}

// lengthWord returns which word of a row's header holds its length. The others
// describe plastic synapses, and are zero.
func lengthWord(header int) int { return min(1, header-1) }

// Get implements [packed.View].
func (v *paddedView) Get(addr, offset, width int) uint64 {
	i := sort.Search(len(v.blocks), func(i int) bool { return v.blocks[i].address > addr }) - 1
	if i < 0 {
		return 0
	}
	b := v.blocks[i]
	row, column := (addr-b.address)/(v.header+b.widest), (addr-b.address)%(v.header+b.widest)
	switch {
	case row >= len(b.lengths):
		return 0
	case column == lengthWord(v.header):
		return uint64(b.lengths[row]) >> offset & (1<<width - 1)
	case column < v.header || column-v.header >= int(b.lengths[row]):
		return 0
	}
	return v.words.Get((b.start(row)+column-v.header)*v.width+offset, width)
}

// find returns the block of so many rows of a length at an address, or nil.
func (v *paddedView) find(address, rows, length int) *block {
	for _, b := range v.blocks {
		if b.address == address && len(b.lengths) == rows && b.widest == length {
			return b
		}
	}
	return nil
}
