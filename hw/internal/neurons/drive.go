package neurons

import (
	"math"

	"github.com/spikefit/spikefit/hw/internal/number"
	"github.com/spikefit/spikefit/hw/internal/shape"
	"github.com/spikefit/spikefit/hw/internal/weights"
	"github.com/spikefit/spikefit/hw/memory"
	"github.com/spikefit/spikefit/internal/names/field"
	"github.com/spikefit/spikefit/internal/names/mem"
	"github.com/spikefit/spikefit/internal/prose"
	"github.com/spikefit/spikefit/internal/rng"
)

const shiftKey = "ring.shift"

// driveTolerance is the share by which a Poisson weight may round without a
// warning. Its error shifts the input of every neuron the same way.
const driveTolerance = 0.01

// drive returns the memories of the population's Poisson input, if any.
func (w writer) drive() []*memory.Memory {
	drive := w.Net.Populations[w.pop].Poisson
	thresholds := rng.PoissonTable(w.Net.PoissonMean(drive))
	if len(thresholds) == 0 || drive.Weight == 0 {
		return nil
	}
	sign, key := weights.SignOf(drive.Weight), w.Inst.PoissonKey(w.pop)
	format, unit := weights.EntryFormat(w.Img, w.pop, sign), w.Img.WeightUnit(w.pop)
	m := shape.Memory(mem.Drive, memory.NeuronBits, 1, shape.Integer(field.Key0, 32), shape.Integer(field.Key1, 32),
		shape.Quantity(field.Weight, format, unit.Name), shape.Integer(field.Inhibitory, 1))
	m.Set(0, field.Of(m, field.Key0), key)
	m.Set(0, field.Of(m, field.Key1), key>>32)
	m.Set(0, field.Of(m, field.Inhibitory), uint64(sign))
	want, widen, weight := math.Abs(drive.Weight)/unit.Size, shiftKey, field.Of(m, field.Weight)
	if format.IsFloat() {
		widen = "weights.entry"
	}
	w.store(m, 0, weight, want, number.Nearest, widen)
	if scale := weights.NewScale(w.Img, w.pop, sign, w.Img.Datapath.Entry); scale.Of(m.Get(0, weight), 1) == 0 {
		w.Warn("%s: the Poisson weight rounds to zero; raise weights.entry", w.name())
	} else if got := m.Value(0, weight); math.Abs(got-want) > driveTolerance*want {
		own := w.Net.Populations[w.pop].NeuronModel().WeightUnit()
		w.Warn("%s: the Poisson weight of %s is stored as %s", w.name(), prose.Amount(math.Abs(drive.Weight), own), prose.Amount(got*unit.Size, own))
	}

	table := shape.Memory(mem.Poisson, memory.NeuronBits, len(thresholds), shape.Integer(field.Threshold, 32))
	for i, threshold := range thresholds {
		table.Set(i, field.Of(table, field.Threshold), uint64(threshold))
	}
	return []*memory.Memory{m, table}
}
