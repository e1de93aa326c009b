// Package neurons holds the neurons of one thread's cores, and takes them through
// time steps by the fastest means that gives the chip's bits.
package neurons

import (
	"github.com/spikefit/spikefit/hw"
	"github.com/spikefit/spikefit/hw/datapath"
	"github.com/spikefit/spikefit/internal/sim/cells"
	"github.com/spikefit/spikefit/internal/sim/program"
)

// A Core is a neuron core.
type Core struct {
	*hw.Core
	ID     uint32 // of its first neuron
	Update *datapath.Update
}

// A Set is the neurons of some cores, which are in ascending order.
type Set interface {
	// Update takes them through a step, and appends the ids of those that fire.
	Update(step int64, fired []uint32) []uint32
	// Straight reports whether weights are added to the state after the update of
	// their step, rather than to sums that the update reads.
	Straight() bool
	// Targets returns where a neuron takes the magnitudes of its excitatory and inhibitory weights.
	Targets(id uint32) [2]cells.Target
	// State returns the bits of each field of a neuron's state word after the last step.
	State(c *Core, id uint32) []uint64
	// AddClips adds the values that were clipped so far, for each population.
	AddClips(byPopulation []Clips)
	// Fault returns the first state variable that stopped being finite, or nil.
	Fault() *program.Fault
	// Close frees the set's memory.
	Close()
}

// Clips counts clipped values, under [RingCounter] or as [datapath.CounterOf] names them.
type Clips map[string]int64

// RingCounter counts the sums that saturated a slot of a ring buffer.
const RingCounter = "ring"

// A Sum is the type of the accumulators that synapses add to.
type Sum interface{ uint32 | float64 }

// column returns a field of a memory, in each word, as read gives it.
func column[T any](m *hw.Memory, k int, read func(m *hw.Memory, addr int, f hw.Field) T) []T {
	values := make([]T, m.Depth)
	for addr := range values {
		values[addr] = read(m, addr, m.Fields[k])
	}
	return values
}

// encode returns the word of a state that is held in float64.
func encode(u *datapath.Update, state []float64) []uint64 {
	word := make([]uint64, len(state))
	for k, f := range u.State.Fields {
		if word[k] = uint64(state[k]); f.Name != program.Refractory {
			word[k], _ = f.Format.Encode(state[k], u.Mode, 0) // it has been rounded already
		}
	}
	return word
}
