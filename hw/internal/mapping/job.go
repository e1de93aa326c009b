package mapping

import (
	"context"
	"fmt"

	"github.com/spikefit/spikefit/hw/image"
	"github.com/spikefit/spikefit/hw/internal/number"
	"github.com/spikefit/spikefit/hw/internal/route"
	"github.com/spikefit/spikefit/hw/internal/shape"
	"github.com/spikefit/spikefit/hw/internal/view"
	"github.com/spikefit/spikefit/hw/internal/weights"
	"github.com/spikefit/spikefit/hw/memory"
	"github.com/spikefit/spikefit/hw/spec"
	"github.com/spikefit/spikefit/internal/ints"
	"github.com/spikefit/spikefit/internal/names/field"
	"github.com/spikefit/spikefit/internal/names/mem"
	"github.com/spikefit/spikefit/network"
)

// MaxDelay is the longest delay of any chip, in steps.
const MaxDelay = 1<<16 - 1

// What a draw of mismatch or placement belongs to.
const (
	OfNeuron = iota
	OfSynapses
	OfRoute
)

// A Job holds what the stages of one compilation share.
type Job struct {
	Inst *network.Instance
	Net  *network.Network
	Chip *view.Chip
	Img  *view.Image // as far as it is built

	Threads    int
	Progress   func(done float64) // may be nil
	Filling    bool               // the synapses' bits are asked for
	Estimating bool               // only the memories' sizes matter, and no synapse is drawn

	CoreOf  []int32 // for each neuron that is no spike source
	Weights weights.Plan
	Losses  []image.Loss // for each projection

	// Resent has, for each neuron, bit s-1 set if it has synapses in stage s.
	Resent []uint64

	Report Report
	// DriveRemedy says what gives the Poisson weight onto a population a step of at most the given one.
	DriveRemedy func(pop, sign int, step float64) string
}

// A Visitor is what [network.Instance.Rows] calls.
type Visitor = func(worker int, source uint32, row []network.Synapse)

// Walk visits every source's row, and reports progress from one fraction to
// another. Unless magnitudes is set, a weight is only its sign.
func (j *Job) Walk(ctx context.Context, magnitudes bool, from, to float64, visit Visitor) error {
	const every = 256 // sources between reports
	counted := visit
	if j.Progress != nil {
		counted = func(worker int, source uint32, row []network.Synapse) {
			visit(worker, source, row)
			if source%every == 0 && worker == 0 {
				j.Progress(from + (to-from)*float64(source)/float64(len(j.CoreOf)))
			}
		}
	}
	if magnitudes {
		return j.Inst.Rows(ctx, j.Threads, counted)
	}
	return j.Inst.Signs(ctx, j.Threads, counted)
}

// SettleDelays sets the delay bits and stages, given the longest delay of the
// network and of the chip.
func (j *Job) SettleDelays(delay, longest int) {
	path, synapses := &j.Img.Datapath, j.Chip.Synapses
	path.DelayBits, path.Stages = max(1, ints.BitsFor(delay-1)), 1
	if synapses.DelayBits > 0 {
		path.DelayBits, path.Stages = synapses.DelayBits, ints.CeilDiv(min(delay, longest), 1<<synapses.DelayBits)
	}
	if delay > longest {
		need := ints.BitsFor(ints.CeilDiv(delay, 1+synapses.DelayStages) - 1)
		j.Misfit(image.FitError{
			Resource: "steps of delay", Need: int64(delay), Have: int64(longest),
			Remedy: fmt.Sprintf("raise synapses.delay_bits to %d", need),
		})
	}
}

// MostNeurons returns the number of neurons in the fullest core.
func (j *Job) MostNeurons() int {
	most := 1
	for _, core := range j.Img.Cores {
		most = max(most, core.Neurons)
	}
	return most
}

// RingAndQueue returns the ring buffers and the queue that serving a core's rows takes.
func (j *Job) RingAndQueue(core *image.Core) []*memory.Memory {
	path := &j.Img.Datapath
	sum := shape.Integer(field.Sum, number.At(j.Chip.Ring.Format, 0).Width())
	memories := []*memory.Memory{shape.Working(mem.Ring, memory.RingBits, 2*core.Neurons<<path.DelayBits, sum)}
	if j.Chip.Core.Queue > 0 {
		spike := []memory.Field{shape.Integer(field.Index, path.IndexBits), shape.Integer(field.Group, path.GroupBits)}
		if j.Chip.Fabric.Kind == spec.TorusFabric {
			spike = []memory.Field{shape.Integer(field.Key, route.KeyBits)}
		}
		memories = append(memories, shape.Working(mem.Queue, memory.QueueBits, j.Chip.Core.Queue, spike...))
	}
	return memories
}
