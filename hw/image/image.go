// Package image declares the parts of an hw.Image, and what it reports.
package image

import (
	"fmt"

	"github.com/spikefit/spikefit/fixedpoint"
	"github.com/spikefit/spikefit/hw/spec"
)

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

	// Model counts the Image's Models from 1. With 0 the neurons are standard ones:
	// of the default model, under the scheme exact or held.
	Model int `json:"model,omitempty"`

	// NeuronCycles, unless it is 0, replaces the chip's cycles.neuron with the
	// longer time that the model's schedule takes.
	NeuronCycles int `json:"neuron_cycles,omitempty"`

	// Parameters are what a chip's mismatch is applied to, for neurons with a Model:
	// for each of its parameters one value, or one for each neuron.
	Parameters [][]float64 `json:"parameters,omitempty"`
}

// A Model is a kind of neuron that an Image holds. The chip runs its lines, or
// those of its scheme.
type Model struct {
	Name       string          `json:"name"`
	WeightUnit string          `json:"weight_unit"`        // in which the chip counts
	Switches   map[string]bool `json:"switches,omitempty"` // conditions that are the same for all its neurons, and so not stored
	Text       string          `json:"text"`               // of its file
}

// A Coding says how a synapse's weight field gives the weight's magnitude.
type Coding string

// The codings of a weight.
const (
	Tabled Coding = "table"  // the field selects an entry of a table
	Scaled Coding = "scaled" // the field multiplies a table's only entry
	Direct Coding = "direct" // the field is the magnitude
)

// Datapath holds what hw.Compile decided for all cores alike.
type Datapath struct {
	Voltage fixedpoint.Format `json:"voltage"`
	Current fixedpoint.Format `json:"current"`

	Coding  Coding      `json:"coding"`
	Entries int         `json:"entries"` // in one weight table
	Entry   spec.Number `json:"entry"`   // of table entries, the Poisson weight and direct linear weights

	DelayBits int `json:"delay_bits"` // a ring buffer has 2^DelayBits slots
	Stages    int `json:"stages"`     // 1 where no spike passes a delay core

	IndexBits int `json:"index_bits"` // of a spike's key: the low bits
	GroupBits int `json:"group_bits"` // of a spike's key: those above

	RoundingKey [2]uint32 `json:"rounding_key"` // for stochastic rounding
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

// A FitError says that a network needs more of a resource than the chip has.
type FitError struct {
	Resource string `json:"resource"` // what ran out, with its unit
	Need     int64  `json:"need"`
	Have     int64  `json:"have"`
	Remedy   string `json:"remedy"` // names the key to change
}

func (e *FitError) Error() string {
	return fmt.Sprintf("the network does not fit: it needs %d %s, and the chip allows %d; %s", e.Need, e.Resource, e.Have, e.Remedy)
}

// A Synapse is one synapse as a core sees it.
type Synapse struct {
	// Weight is the magnitude that is added to a ring slot: a whole number of
	// least bits if slots are fixed-point, or else in the unit of currents.
	Weight     float64
	Target     int32 // counted from 0 in the core
	Delay      int32 // steps from the one in which the spike is served
	Inhibitory bool
}
