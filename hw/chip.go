// Package hw describes chips and maps networks onto them.
//
// A [Chip] is a description, read by [Load] from a preset or a file. [Compile]
// maps a network instance onto it and returns an [Image]: the bits of every
// memory of every core. The emulator runs an Image, rtlgen writes it and the
// memory budget counts it, so all three speak of the same design.
package hw

import (
	"math"

	"github.com/spikefit/spikefit/hw/internal/view"
)

// A Chip describes an architecture. The tags give the keys of a chip file. A
// limit of 0 means no limit.
type Chip struct {
	Name        string  `key:"name"`
	Description string  `key:"description"`
	Silicon     bool    `key:"silicon"` // models a vendor's chip, whose boot format the Image is not
	Clock       float64 `key:"clock" unit:"Hz"`
	Slowdown    float64 `key:"slowdown"` // wall time per model time

	Core     CoreSpec     `key:"core"`
	Weights  WeightSpec   `key:"weights"`
	Synapses SynapseSpec  `key:"synapses"`
	Ring     RingSpec     `key:"ring"`
	State    StateSpec    `key:"state"`
	Cycles   CycleSpec    `key:"cycles"`
	Chips    ChipsSpec    `key:"chips"`
	Fabric   FabricSpec   `key:"fabric"`
	Crossbar CrossbarSpec `key:"crossbar"`
	Mismatch MismatchSpec `key:"mismatch"`
}

func (c *Chip) view() *view.Chip { return (*view.Chip)(c) }

// CycleBudget returns the cycles that one step of dt ms may take.
func (c *Chip) CycleBudget(dt float64) int64 {
	const slack = 1 + 1e-12 // so that 200 MHz times 0.1 ms is not 19,999
	return int64(math.Min(c.Clock*dt/1000*c.Slowdown*slack, 1<<53))
}
