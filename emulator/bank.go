package emulator

import (
	"math"

	"github.com/spikefit/spikefit/emulator/internal/neurons"
	"github.com/spikefit/spikefit/internal/sim/kernel"
	"github.com/spikefit/spikefit/internal/sim/synstore"
)

// synapses add weights to a part's accumulators in the step that they are due.
// They stand in for the ring buffers, of which only the slot that is about to be
// read is ever formed. Since a slot's terms are all magnitudes, saturating the
// sum once gives what saturating each addition would.
type synapses interface {
	// schedule takes spikes that every core serves in this step.
	schedule(keys []uint32, step int64)
	// scheduleExcept takes a spike that the cores of some accumulators missed.
	scheduleExcept(key uint32, step int64, missed func(index uint32) bool)
	// postpone takes one synapse of a row that is served late.
	postpone(due int64, t term)
	// deliver adds what has been scheduled for a step so far.
	deliver(step int64)
	// complete adds all the rest for a step.
	complete(step int64)
}

// A bank implements synapses for weights of type W.
type bank[W kernel.Weight, S neurons.Sum] struct {
	wheel *synstore.Wheel[W, S]
	sums  []S
	late  [][]term // by step, modulo its length
}

type term struct {
	weight float64
	index  uint32
}

func newBank[W kernel.Weight, S neurons.Sum](sums []S, delayBits int) *bank[W, S] {
	return &bank[W, S]{sums: sums, late: make([][]term, 1<<delayBits)}
}

func (b *bank[W, S]) schedule(keys []uint32, step int64) { b.wheel.ScheduleAll(keys, step) }

func (b *bank[W, S]) scheduleExcept(key uint32, step int64, missed func(uint32) bool) {
	b.wheel.ScheduleExcept(key, step, missed)
}

func (b *bank[W, S]) postpone(due int64, t term) {
	slot := &b.late[due&int64(len(b.late)-1)]
	*slot = append(*slot, t)
}

func (b *bank[W, S]) deliver(step int64) { b.wheel.Deliver(step, b.sums) }

func (b *bank[W, S]) complete(step int64) {
	b.deliver(step)
	slot := &b.late[step&int64(len(b.late)-1)]
	for _, t := range *slot {
		total := float64(b.sums[t.index]) + t.weight
		if isInteger[W]() {
			total = min(total, math.MaxUint32)
		}
		b.sums[t.index] = S(total)
	}
	*slot = (*slot)[:0]
}
