package hw

import (
	"fmt"
	"math"

	"github.com/spikefit/spikefit/hw/internal/mapping"
	"github.com/spikefit/spikefit/hw/internal/neurons"
	"github.com/spikefit/spikefit/hw/internal/number"
	"github.com/spikefit/spikefit/hw/internal/view"
	"github.com/spikefit/spikefit/hw/internal/weights"
	"github.com/spikefit/spikefit/internal/ints"
	"github.com/spikefit/spikefit/internal/names/field"
	"github.com/spikefit/spikefit/internal/names/mem"
)

// Rows decodes the synapse memories of a neuron core. It is safe for
// concurrent use. Only this package implements it, so it may gain methods.
type Rows interface {
	// Takes reports whether the core has rows for a group.
	Takes(group int) bool
	// Row appends the synapses that a spike of a group that the core takes
	// reaches, in the order in which they are added. It fails on a word that
	// points outside its core.
	Row(dst []Synapse, group, index int) ([]Synapse, error)
	// Length returns the size of such a spike's work: the synapses of its row,
	// or in a crossbar the rows that it drives.
	Length(group, index int) int
	// Fetched returns the bits that are read for a row of n synapses, as
	// fixed + n*each.
	Fetched(group int) (fixed, each int)

	mapping.Sealed
}

// Rows returns the decoder of a neuron core's synapses, with their mismatch if
// the chip has any. The core's memories must not change while it is in use.
func (img *Image) Rows(core int) (Rows, error) {
	var rows Rows
	opened, err := img.open(core)
	if err == nil {
		rows, err = opened.Reader()
	}
	if err != nil {
		return nil, fmt.Errorf("core %d: %w", core, err)
	}
	if deviation := img.Chip.Mismatch.Weight; deviation > 0 {
		rows = &strayRows{rows, img.Seed, uint64(core), neurons.NewSpread(deviation), !number.IsFloat(img.Chip.Ring.Format)}
	}
	return rows, nil
}

// RingUnit returns the current, in the chip's unit, that a [Synapse] weight of
// 1 onto a population stands for.
func (img *Image) RingUnit(pop int, isInhibitory bool) float64 {
	if number.IsFloat(img.Chip.Ring.Format) {
		return 1
	}
	return math.Ldexp(1, -img.Populations[pop].WeightFraction[ints.OneIf(isInhibitory)])
}

// A Drive is the Poisson input of a core, as its memories hold it.
type Drive struct {
	Key        uint64
	Thresholds []uint32 // a count is the number of these that a random word reaches
	Weight     float64  // as in a [Synapse]
	Inhibitory bool
}

// Drive decodes the Poisson input of a neuron core, in an Image that would pass
// [Image.Check]. A core without any gives no thresholds.
func (img *Image) Drive(core *Core) Drive { return readDrive(img.view(), core) }

// A driveWord lists the fields of the Poisson input.
type driveWord struct{ key0, key1, weight, sign, threshold Field }

func driveWordOf(core *Core) (w driveWord, err error) {
	var find field.Finder[Field]
	if m := core.Memory(mem.Drive); m != nil {
		w.key0, w.key1 = find.In(m, field.Key0), find.In(m, field.Key1)
		w.weight, w.sign = find.In(m, field.Weight), find.In(m, field.Inhibitory)
	}
	if table := core.Memory(mem.Poisson); table != nil {
		w.threshold = find.In(table, field.Threshold)
	}
	return w, find.Err
}

func readDrive(img *view.Image, core *Core) Drive {
	m := core.Memory(mem.Drive)
	if m == nil {
		return Drive{}
	}
	w, err := driveWordOf(core)
	if err != nil {
		panic(err)
	}
	sign := int(m.Get(0, w.sign) & 1)
	scale := weights.NewScale(img, core.Population, sign, img.Datapath.Entry)
	drive := Drive{
		Key:    m.Get(0, w.key1)<<32 | m.Get(0, w.key0),
		Weight: scale.Of(m.Get(0, w.weight), 1), Inhibitory: sign == weights.Inhibitory,
	}
	if table := core.Memory(mem.Poisson); table != nil {
		for i := range table.Depth {
			drive.Thresholds = append(drive.Thresholds, uint32(table.Get(i, w.threshold)))
		}
	}
	return drive
}
