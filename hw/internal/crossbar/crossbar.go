// Package crossbar is the core that matches the label of a spike in a dense array
// of synapses. The array may be too small, and its routes may set the delays.
package crossbar

import (
	"github.com/spikefit/spikefit/hw/internal/mapping"
	"github.com/spikefit/spikefit/hw/internal/view"
	"github.com/spikefit/spikefit/hw/spec"
)

// Kind implements [mapping.Kind].
type Kind struct{}

// Neurons implements [mapping.Kind].
func (Kind) Neurons(chip *view.Chip) int { return coreNeurons(chip) }

func coreNeurons(chip *view.Chip) int { return chip.Core.Neurons / section(chip.Crossbar).circuits() }

// Impose implements [mapping.Kind]. Every limit needs the array, which comes with
// all the rows that it needs and a delay in each synapse.
func (Kind) Impose(limit mapping.Limit, to, from *view.Chip) {
	s := section(from.Crossbar)
	if limit == mapping.Loss && !s.lossy() || limit == mapping.Delays && !s.routed() {
		return
	}
	if limit != mapping.Loss {
		s.Rows, s.Chain = 0, 0
	}
	if limit == mapping.Delays {
		to.Chips.Cores = from.Chips.Cores
	} else {
		s.Delay, s.HopDelay, s.DelaySpread = 0, 0, 0
	}
	to.Core.Kind, to.Crossbar = from.Core.Kind, spec.Crossbar(s)
}

// A section is the crossbar keys of a chip, with what follows from them.
type section spec.Crossbar

func (s section) circuits() int   { return max(s.Circuits, 1) }
func (s section) parts() int      { return max(s.Parts, 1) }
func (s section) lanes() int      { return max(s.Lanes, 1) }
func (s section) driverRows() int { return max(s.DriverRows, 1) }

// width returns the synapses that a neuron has in one row.
func (s section) width() int { return s.circuits() / s.parts() }

// drivers returns the drivers on one lane of a core, or 0 for no limit.
func (s section) drivers() int { return s.Rows * s.parts() / s.driverRows() / s.lanes() }

// lossy reports whether a synapse can fail to find a place.
func (s section) lossy() bool { return s.Rows > 0 || s.Chain > 0 }

// routed reports whether the route sets the delays.
func (s section) routed() bool { return s.Delay > 0 }

// columns returns the synapses in one row of a core with so many neurons.
func (s section) columns(neurons int) int { return spec.Crossbar(s).Columns(neurons) }
