package kernel

import (
	"math"
)

// Chunk is the number of neurons that a caller should take through one kernel
// after another, so that what they hand on stays in the first-level cache.
const Chunk = 1024

const guideBits = 10

// A Poisson draws the counts of the external input, for one mean. It is not
// safe for concurrent use.
type Poisson struct {
	table []uint32               // from rng.PoissonTable
	guide [1 << guideBits]uint16 // the count of the least word with these top bits

	// The vector kernels compare only the high halves of words and thresholds,
	// and leave the rare ties, and counts beyond these 32, to the Go twin.
	high   [32]uint16
	used   int // entries of high that a linear search needs; 0 if the table is too wide
	unsure [Chunk / 64]uint64
	words  [Chunk]uint32
}

// NewPoisson prepares for the thresholds of an [rng.PoissonTable].
func NewPoisson(table []uint32) *Poisson {
	p := &Poisson{table: table}
	count := 0
	for top := range p.guide {
		count = p.search(count, uint32(top)<<(32-guideBits))
		p.guide[top] = uint16(count)
	}
	for k := len(p.high) - 1; k >= 0; k-- {
		p.high[k] = math.MaxUint16
		if k < len(p.table) {
			p.high[k] = uint16(p.table[k] >> 16)
		}
		if p.high[k] >= 0xffe0 {
			p.used = k + 1
		}
	}
	return p
}

// Draw sets dst[j] to rng.PoissonCount(table, key, first+j, step).
func (p *Poisson) Draw(dst []uint16, key uint64, first, step uint32) {
	for len(dst) > 0 {
		n := min(len(dst), Chunk)
		Words(p.words[:n], key, first, step)
		done := p.countVector(dst[:n], p.words[:n])
		p.countGo(dst[done:n], p.words[done:n])
		dst, first = dst[n:], first+uint32(n)
	}
}

// countGo sets each of dst to the number of thresholds that are at most its word.
func (p *Poisson) countGo(dst []uint16, words []uint32) {
	for j, word := range words {
		dst[j] = uint16(p.search(int(p.guide[word>>(32-guideBits)]), word))
	}
}

// search returns the count of a word, given a count that is not too high.
func (p *Poisson) search(count int, word uint32) int {
	for count < len(p.table) && p.table[count] <= word {
		count++
	}
	return count
}
