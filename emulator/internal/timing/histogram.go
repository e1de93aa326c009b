package timing

import "math/bits"

// A histogram counts cycles in bins that split each power of two in sixteen.
type histogram [64 << fineBits]int64

const fineBits = 4

func (h *histogram) add(x Cycle, count int64) {
	coarse := max(bits.Len64(uint64(x))-fineBits-1, 0)
	h[coarse<<fineBits+int(x>>coarse)] += count
}

func (h *histogram) merge(other *histogram) {
	for i, count := range other {
		h[i] += count
	}
}

// bins returns the bins that are not empty.
func (h *histogram) bins() []Bin {
	bins := []Bin{}
	for i, count := range h {
		if count > 0 {
			coarse := max(i>>fineBits-1, 0)
			low := int64(i-coarse<<fineBits) << coarse
			bins = append(bins, Bin{low, low + 1<<coarse - 1, count})
		}
	}
	return bins
}
