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
	if bits := m.Get(0, weight); bits == 0 || format.Decode(bits) < format.Max() { // else it was clipped, and is a misfit
		w.warnOfDrive(sign, math.Abs(drive.Weight), bits)
	}

	table := shape.Memory(mem.Poisson, memory.NeuronBits, len(thresholds), shape.Integer(field.Threshold, 32))
	for i, threshold := range thresholds {
		table.Set(i, field.Of(table, field.Threshold), uint64(threshold))
	}
	return []*memory.Memory{m, table}
}

// warnOfDrive names a Poisson weight whose bits, as a ring slot gets them, are far from its magnitude.
func (w writer) warnOfDrive(sign int, want float64, bits uint64) {
	scale := weights.NewScale(w.Img, w.pop, sign, w.Img.Datapath.Entry)
	got := scale.Of(bits, 1) * w.Img.WeightUnit(w.pop).Size
	if w.Chip.Ring.Format.Bare > 0 {
		got = math.Ldexp(got, -w.Img.Populations[w.pop].WeightFraction[sign])
	}
	if math.Abs(got-want) <= driveTolerance*want {
		return
	}
	unit, remedy := w.Net.Populations[w.pop].NeuronModel().WeightUnit(), w.DriveRemedy(w.pop, sign, driveTolerance*want)
	if got == 0 {
		w.Warn("%s: the Poisson weight rounds to zero; %s", w.name(), remedy)
	} else {
		w.Warn("%s: the Poisson weight of %s is stored as %s; %s", w.name(), prose.Amount(want, unit), prose.Amount(got, unit), remedy)
	}
}
