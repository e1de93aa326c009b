package hw

import (
	"cmp"
	"fmt"

	"github.com/spikefit/spikefit/hw/datapath"
	"github.com/spikefit/spikefit/hw/internal/neurons"
	"github.com/spikefit/spikefit/internal/names/mem"
)

// Updates returns how each neuron core takes its neurons through a step. The
// Image must have passed [Image.Check]. It serves this module's back ends, and may
// change in any release.
func (img *Image) Updates() ([]*datapath.Update, error) {
	r, cores := neurons.NewReader(img.view()), img.NeuronCores()
	updates := make([]*datapath.Update, len(cores))
	for i := range cores {
		u, err := r.Update(&cores[i])
		if err != nil {
			return nil, fmt.Errorf("core %d: %w", i, err)
		}
		if updates[i], err = u, r.AddCircuit(&cores[i], u); err != nil {
			return nil, err
		}
	}
	return updates, nil
}

// Params returns the parameters that a neuron core works with: its params
// memory, or on a chip with mismatch a copy in which each neuron has strayed.
// The copy has the further field noise, the deviation in mV of what is added to
// the voltage before each step. The Image's seed fixes the draws. The Image must
// have passed [Image.Check].
func (img *Image) Params(core *Core) *Memory {
	if neurons.Stray(img.Chip.Mismatch) {
		if u, err := neurons.NewReader(img.view()).Update(core); err == nil {
			return u.Params
		}
	}
	return core.Memory(mem.Params)
}

// NeuronCycles returns what the update of one neuron of a population costs: the
// chip's cycles.neuron, or more if the schedule of its model needs that.
func (img *Image) NeuronCycles(pop int) int {
	return cmp.Or(img.Populations[pop].NeuronCycles, img.Chip.Cycles.Neuron)
}

// WeightUnit returns the unit in which the chip counts the weights onto a
// population, and the size of that in the network's unit: "nA" and 1000, say.
func (img *Image) WeightUnit(pop int) (name string, size float64) {
	unit := img.view().WeightUnit(pop)
	return unit.Name, unit.Size
}
