package hw

import "github.com/spikefit/spikefit/network"

// Kinds returns the kinds of bits in the order in which a budget lists them.
func Kinds() []Kind {
	return []Kind{WeightBits, TargetBits, DelayBits, HeaderBits, PaddingBits, TableBits, NeuronBits, RingBits, QueueBits, RoutingBits}
}

// TotalBits is the key of the sum in [Bits].
const TotalBits Kind = "total"

// Bits holds an amount of memory for each of [Kinds], and their sum under
// [TotalBits].
type Bits map[Kind]int64

// A Budget says what the memories of an Image are spent on. Its total is width
// times depth, summed over all of them. The fields of a synapse count as weights,
// targets and delays only in words that hold one; the other words are padding.
type Budget struct {
	Synapses       int64   `json:"synapses"`
	Cores          int     `json:"cores"`
	Chips          int     `json:"chips"`
	Bits           Bits    `json:"bits"`
	BitsPerSynapse float64 `json:"bits_per_synapse"` // of the total; 0 without synapses

	// Float64Bits is the total if each synapse held a float64 weight, and there
	// were no tables.
	Float64Bits int64 `json:"float64_bits"`
}

// Budget counts the memories. It works on the result of [Plan] and [Estimate] too.
func (img *Image) Budget() *Budget {
	b := &Budget{Synapses: img.Synapses, Cores: len(img.Cores), Chips: img.Chips, Bits: newBits()}
	for i := range img.Cores {
		b.Bits.add(img.Cores[i].Memories)
	}
	b.Bits.add(img.Routers)
	if b.Synapses > 0 {
		b.BitsPerSynapse = float64(b.Bits[TotalBits]) / float64(b.Synapses)
	}
	b.Float64Bits = b.Bits[TotalBits] - b.Bits[WeightBits] - b.Bits[TableBits] + 64*b.Synapses
	return b
}

// Bits counts the memories of one core as [Image.Budget] does.
func (c *Core) Bits() Bits {
	bits := newBits()
	bits.add(c.Memories)
	return bits
}

func newBits() Bits {
	bits := Bits{TotalBits: 0}
	for _, kind := range Kinds() {
		bits[kind] = 0
	}
	return bits
}

func (b Bits) add(memories []*Memory) {
	for _, m := range memories {
		words := int64(m.Depth)
		if m.Kind == WeightBits {
			words = int64(m.Used)
		}
		headers := int64(m.Headers) * int64(m.Width)
		rest := m.Bits() - headers
		for _, f := range m.Fields {
			kind := f.Kind
			if kind == "" {
				kind = m.Kind
			}
			b[kind] += words * int64(f.Width)
			rest -= words * int64(f.Width)
		}
		b[HeaderBits] += headers
		b[PaddingBits] += rest
		b[TotalBits] += m.Bits()
	}
}

// Connectivity reports whether a memory holds synapses or the index to their
// rows. These grow fastest with the network and are only read, so they are the
// ones to move off the chip or to regenerate.
func (m *Memory) Connectivity() bool {
	return m.Kind == WeightBits || m.Kind == HeaderBits
}

// Regenerable returns the bits that a chip would save by drawing a source's
// synapses from a seed at each spike: the share of the connectivity memories that
// the rules of net, from which img was made, fill. Listed synapses have to stay.
func (img *Image) Regenerable(net *network.Network) int64 {
	var bits, drawn, all int64
	for _, core := range img.Cores {
		for _, m := range core.Memories {
			bits += m.Bits() * int64(count(m.Connectivity()))
		}
	}
	for i, p := range net.Projections {
		n := expectedSynapses(net, i)
		all += n
		drawn += n * int64(count(p.Rule != network.Listed))
	}
	return int64(float64(bits) * (float64(drawn) / float64(max(all, 1))))
}
