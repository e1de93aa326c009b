package hw

import (
	"slices"

	"github.com/spikefit/spikefit/fixedpoint"
)

// An Image is a network as a chip holds it: the memories of each core, the
// routing tables and the chip's parameters. Its JSON form holds everything but
// the memories' words; after filling those in, call [Image.Check].
//
// A spike is addressed by a group and an index. The index is its neuron's
// number in the population. The group is the population's number, plus the
// number of populations for each delay stage that the spike has passed.
type Image struct {
	Chip    *Chip   `json:"chip"`
	Network string  `json:"network"`
	Seed    uint64  `json:"seed"`
	Step    float64 `json:"dt_ms"`

	Populations []Population `json:"populations"`
	Datapath    Datapath     `json:"datapath"`
	Cores       []Core       `json:"cores"` // the neuron cores first, in the order of their neurons
	Chips       int          `json:"chips"`
	Torus       Torus        `json:"torus,omitzero"`
	Routers     []*Memory    `json:"routers,omitempty"` // one table for each node of the torus

	Synapses int64    `json:"synapses"` // that the memories hold
	Losses   []Loss   `json:"losses,omitempty"`
	Warnings []string `json:"warnings,omitempty"`

	// Misfits lists values that were clipped to fit their fields. Such an
	// Image can be run, to see the damage, but should not be exported.
	Misfits []FitError `json:"misfits,omitempty"`
}

// A Population names a run of neurons. Neurons are numbered through all
// populations, spike sources included.
type Population struct {
	Name   string `json:"name"`
	First  int    `json:"first"`
	Size   int    `json:"size"`
	Source bool   `json:"source,omitempty"`

	// Origin is the potential in mV that a stored voltage of 0 stands for: one
	// for all neurons, or one for each.
	Origin []float64 `json:"origin_mv,omitempty"`

	// WeightFraction is the number of fraction bits of fixed-point weights and
	// ring slots, excitatory and inhibitory.
	WeightFraction [2]int `json:"weight_fraction"`
}

// A Coding says how a synapse's weight field gives the weight's magnitude.
type Coding string

// The codings of a weight.
const (
	Tabled Coding = "table"  // the field selects an entry of a table
	Scaled Coding = "scaled" // the field multiplies a table's only entry
	Direct Coding = "direct" // the field is the magnitude
)

// Datapath holds what Compile decided for all cores alike.
type Datapath struct {
	Voltage fixedpoint.Format `json:"voltage"`
	Current fixedpoint.Format `json:"current"`

	Coding  Coding `json:"coding"`
	Entries int    `json:"entries"` // in one weight table
	Entry   Number `json:"entry"`   // of table entries, the Poisson weight and direct linear weights

	DelayBits int `json:"delay_bits"` // a ring buffer has 2^DelayBits slots
	Stages    int `json:"stages"`     // 1 where no spike passes a delay core

	IndexBits int `json:"index_bits"` // of a spike's key: the low bits
	GroupBits int `json:"group_bits"` // of a spike's key: those above

	RoundingKey [2]uint32 `json:"rounding_key"` // for stochastic rounding
}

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
	Role       Role      `json:"role"`
	Population int       `json:"population"`
	First      int       `json:"first"` // counted from 0 in the population
	Neurons    int       `json:"neurons"`
	Chip       int       `json:"chip"`
	Slot       int       `json:"slot"` // its number on the chip
	Memories   []*Memory `json:"memories"`
}

// Memory returns the named memory, or nil.
func (c *Core) Memory(name string) *Memory {
	for _, m := range c.Memories {
		if m.Name == name {
			return m
		}
	}
	return nil
}

// A Loss counts what became of the synapses of one projection.
type Loss struct {
	Projection     string `json:"projection"` // as "From -> To"
	Synapses       int64  `json:"synapses"`   // that the network has
	LostSynapses   int64  `json:"lost_synapses"`
	ZeroedWeights  int64  `json:"zeroed_weights"`
	ClippedWeights int64  `json:"clipped_weights"`
	ClippedDelays  int64  `json:"clipped_delays"`
}

// Neurons returns the number of neurons, spike sources included.
func (img *Image) Neurons() int {
	last := img.Populations[len(img.Populations)-1]
	return last.First + last.Size
}

// Groups returns the number of spike groups.
func (img *Image) Groups() int { return img.Datapath.Stages * len(img.Populations) }

// NeuronCores returns the cores that hold neurons.
func (img *Image) NeuronCores() []Core {
	n := 0
	for n < len(img.Cores) && img.Cores[n].Role == NeuronRole {
		n++
	}
	return img.Cores[:n]
}

// PopulationOf returns the population that holds a neuron, which must be less
// than [Image.Neurons].
func (img *Image) PopulationOf(neuron int) int {
	pop, _ := slices.BinarySearchFunc(img.Populations, neuron, func(p Population, neuron int) int {
		return p.First + p.Size - 1 - neuron
	})
	return pop
}
