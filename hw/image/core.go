package image

import (
	"github.com/spikefit/spikefit/hw/memory"
)

// A Role is the job of a core.
type Role string

// The roles of cores.
const (
	NeuronRole  Role = "neuron"  // updates neurons, and serves rows unless synapse cores do
	SynapseRole Role = "synapse" // serves a share of a neuron core's rows
	PoissonRole Role = "poisson" // draws a neuron core's Poisson input
	DelayRole   Role = "delay"   // sends spikes again after each delay stage
)

// A Core works for a run of neurons of one population.
type Core struct {
	Role       Role             `json:"role"`
	Population int              `json:"population"`
	First      int              `json:"first"` // counted from 0 in the population
	Neurons    int              `json:"neurons"`
	Chip       int              `json:"chip"`
	Slot       int              `json:"slot"` // its number on the chip
	Memories   []*memory.Memory `json:"memories"`
}

// Memory returns the named memory, or nil.
func (c *Core) Memory(name string) *memory.Memory {
	for _, m := range c.Memories {
		if m.Name == name {
			return m
		}
	}
	return nil
}

// Bits holds an amount of memory for each of [memory.Kinds], and their sum under
// [memory.TotalBits].
type Bits map[memory.Kind]int64

// Bits counts the memories of the core as hw.Image.Budget does.
func (c *Core) Bits() Bits {
	bits := Bits{memory.TotalBits: 0}
	for _, kind := range memory.Kinds() {
		bits[kind] = 0
	}
	bits.add(c.Memories)
	return bits
}

func (b Bits) add(memories []*memory.Memory) {
	for _, m := range memories {
		words := int64(m.Depth)
		if m.Kind == memory.WeightBits {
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
		b[memory.HeaderBits] += headers
		b[memory.PaddingBits] += rest
		b[memory.TotalBits] += m.Bits()
	}
}
