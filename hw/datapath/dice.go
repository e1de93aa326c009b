package datapath

// A Share is the random bits of one stochastic rounding. A neuron's draw gives 64
// bits, with the first word on top.
type Share struct {
	Draw         int
	Offset, Bits int  // counted from the top
	Centered     bool // half of its last bit is added, so that so few bits round without bias
}

// ShareOf deals a step's random bits out, and returns the share of the i-th of n
// roundings. Up to three get 32, 16 and 16 bits. More get 10 each, six to a draw.
func ShareOf(i, n int) Share {
	const few, each = 3, 10
	if n <= few {
		return []Share{{Bits: 32}, {Offset: 32, Bits: 16}, {Offset: 48, Bits: 16}}[i]
	}
	return Share{Draw: i / (64 / each), Offset: i % (64 / each) * each, Bits: each, Centered: true}
}

// Fraction returns the share of a draw's two words, in units of 2^-32 steps.
func (s Share) Fraction(x, y uint32) uint32 {
	fraction := uint32((uint64(x)<<32|uint64(y))<<s.Offset>>(64-s.Bits)) << (32 - s.Bits)
	if s.Centered {
		fraction |= 1 << (31 - s.Bits)
	}
	return fraction
}
