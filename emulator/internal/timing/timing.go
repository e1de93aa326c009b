// Package timing is a chip's time without its arithmetic. From the lengths of rows
// alone, its fabrics, queues and pipelines work out which cores serve a spike in its
// own step, which serve it late, and which lose it.
package timing

import (
	"github.com/spikefit/spikefit/hw"
)

// A Cycle counts clock cycles; as a time, from the start of a step.
type Cycle int64

// A Step counts time steps from time 0.
type Step int64

// A kind gives the price of a spike's work in a neuron core of one kind.
type kind func(chip *hw.Chip, core *hw.Core) price

// A price is the cycles that a spike takes once its row is fetched.
type price struct {
	start Cycle
	each  Cycle // for each unit of [hw.Rows.Length]
}

// kinds has the timing of each kind of core, by its value of core.kind.
var kinds = map[string]kind{
	hw.RowCore:      addRow,
	hw.CrossbarCore: scanArray,
}

// addRow starts on a row, and adds its synapses one by one.
func addRow(chip *hw.Chip, _ *hw.Core) price {
	return price{start: Cycle(chip.Cycles.Row), each: Cycle(chip.Cycles.Synapse)}
}

// scanArray looks at every column of each row that the spike drives.
func scanArray(chip *hw.Chip, core *hw.Core) price {
	return price{each: Cycle(chip.Cycles.Row) + Cycle(chip.Crossbar.Columns(core.Neurons))*Cycle(chip.Cycles.Synapse)}
}
