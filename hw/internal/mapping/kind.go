// Package mapping is the seam between hw and the kinds of core: the [Kind] that
// each implements, and the [Job] that its mapper is given.
package mapping

import (
	"context"

	"github.com/spikefit/spikefit/hw/image"
	"github.com/spikefit/spikefit/hw/internal/view"
	"github.com/spikefit/spikefit/hw/memory"
)

// A Kind is a kind of core. It holds no state.
type Kind interface {
	// Check reports the first key of a chip of this kind that is out of range, or
	// that asks for what such a core cannot do.
	Check(chip *view.Chip) error
	// CheckAbsent refuses, in a chip of another kind, the keys that only this one has.
	CheckAbsent(chip *view.Chip) error
	// Neurons returns the most neurons that one core holds.
	Neurons(chip *view.Chip) int
	// Impose gives a chip without limits what the core of another has of one limit.
	Impose(limit Limit, to, from *view.Chip)

	// NewMapper returns the mapper for a job whose neurons are cut into cores.
	NewMapper(job *Job) (Mapper, error)
	// Open finds the memories and fields of a neuron core, and reports any that are
	// missing or misshapen. It reads no word.
	Open(img *view.Image, core int) (Core, error)
}

// A Limit is something in which a core may depart from the golden model.
type Limit uint8

// The limits of a core.
const (
	Structure Limit = iota // how it arranges synapses, given room for all and a delay in each
	Loss                   // synapses that find no place
	Delays                 // delays that it sets itself
)

// A Mapper puts the synapses into the neuron cores. Its methods are called in
// this order.
type Mapper interface {
	// Survey counts the classes, and settles the delay bits and stages.
	Survey(ctx context.Context) error
	// Estimate stands in for Survey, and draws no synapse.
	Estimate(ctx context.Context) error
	// Shape adds the memories to the neuron cores, once weights have a scale. The
	// words that say which spikes a core takes are written here.
	Shape() error
	// Buffers returns the working memories that serving a neuron core's spikes takes.
	Buffers(core *image.Core) []*memory.Memory
	// Fill writes the synapses. A plan or an estimate may go without it.
	Fill(ctx context.Context) error
}

// A Core is a neuron core, seen through its memories. All but Reader works on
// a plan or an estimate too.
type Core interface {
	// Groups returns the groups of spikes for which the core has rows, ascending.
	Groups() []int
	// AddTraffic adds the rows and bits that the core reads, given the spikes of each
	// group. The events are known already.
	AddTraffic(t *Traffic, spikes []float64)
	// Reader returns the decoder of the core's synapses.
	Reader() (Reader, error)
}

// Taken returns the groups whose bit is set in a core's routes.
func Taken(routes *memory.Memory, take memory.Field) []int {
	var groups []int
	for group := range routes.Depth {
		if routes.Get(group, take) != 0 {
			groups = append(groups, group)
		}
	}
	return groups
}

// Traffic is hw.Bandwidth for one second of model time.
type Traffic struct{ Events, Rows, Bits float64 }

// A Reader is an hw.Rows, which has the contract of each method.
type Reader interface {
	Takes(group int) bool
	Row(dst []image.Synapse, group, index int) ([]image.Synapse, error)
	Length(group, index int) int
	Fetched(group int) (fixed, each int)
	Sealed
}

// Sealed is implemented by embedding a [Seal], which only hw can reach.
type Sealed interface{ sealed() }

// Seal implements [Sealed].
type Seal struct{}

func (Seal) sealed() {}
