package hw

import (
	"slices"

	"github.com/spikefit/spikefit/hw/internal/mapping"
	"github.com/spikefit/spikefit/internal/ints"
	"github.com/spikefit/spikefit/network"
)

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
	all := Core{Memories: slices.Clone(img.Routers)}
	for i := range img.Cores {
		all.Memories = append(all.Memories, img.Cores[i].Memories...)
	}
	b := &Budget{Synapses: img.Synapses, Cores: len(img.Cores), Chips: img.Chips, Bits: all.Bits()}
	if b.Synapses > 0 {
		b.BitsPerSynapse = float64(b.Bits[TotalBits]) / float64(b.Synapses)
	}
	b.Float64Bits = b.Bits[TotalBits] - b.Bits[WeightBits] - b.Bits[TableBits] + 64*b.Synapses
	return b
}

// Regenerable returns the bits that a chip would save by drawing a source's
// synapses from a seed at each spike: the share of the connectivity memories that
// the rules of net, from which img was made, fill. Listed synapses have to stay.
func (img *Image) Regenerable(net *network.Network) int64 {
	var bits, drawn, all int64
	for _, core := range img.Cores {
		for _, m := range core.Memories {
			bits += m.Bits() * int64(ints.OneIf(m.Connectivity()))
		}
	}
	for i, p := range net.Projections {
		n := mapping.ExpectedSynapses(net, i)
		all += n
		drawn += n * int64(ints.OneIf(p.Rule != network.Listed))
	}
	return int64(float64(bits) * (float64(drawn) / float64(max(all, 1))))
}
