// Package hw describes chips and maps networks onto them.
//
// A [Chip] is a description, read by [Load] from a preset or a file. [Compile]
// maps a network instance onto it and returns an [Image]: the bits of every
// memory of every core. The emulator runs an Image, rtlgen writes it and the
// memory budget counts it, so all three speak of the same design.
package hw

import (
	"math"

	"github.com/spikefit/spikefit/fixedpoint"
	"github.com/spikefit/spikefit/fixedpoint/lut"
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

// The values of the keys that choose between mechanisms.
const (
	RowCore      = "rows"     // core.kind: fetches one sparse row for each spike
	CrossbarCore = "crossbar" // core.kind: matches labels in a dense array

	ProjectionScope = "projection" // weights.scope: a table for each projection and sign
	CoreScope       = "core"       // weights.scope: a table for each core and sign
	RowScope        = "row"        // weights.scope: a table for each row

	NearestAssignment    = "nearest"    // weights.assignment: the nearest value
	StochasticAssignment = "stochastic" // weights.assignment: either neighbour, keeping the mean

	IndexedRows = "indexed" // synapses.layout: rows lie end to end, found through an index
	PaddedRows  = "padded"  // synapses.layout: the rows of a block are padded to one length

	WeightScale = "weight" // ring.scale: the largest weight fills an entry
	LoadScale   = "load"   // ring.scale: the expected input of a step fills half a slot

	ExactScheme = "exact" // state.scheme: the golden model's propagators
	HeldScheme  = "held"  // state.scheme: the current is held constant within a step

	HostConstants = "host" // state.constants: in floating point, then rounded
	CoreConstants = "core" // state.constants: from times that are already rounded

	BusFabric   = "bus"    // fabric.kind: one broadcast bus
	TorusFabric = "torus"  // fabric.kind: multicast routers on a hexagonal torus
	EventFabric = "events" // fabric.kind: buses that feed crossbars at a fixed rate, without a tick
)

// CoreSpec describes one core.
type CoreSpec struct {
	Kind         string `key:"kind" enum:"rows,crossbar"`
	Neurons      int    `key:"neurons"`
	Queue        int    `key:"queue"`           // input spikes that can wait
	Memory       int64  `key:"memory" unit:"B"` // bytes, for all but the rows
	SynapseCores int    `key:"synapse_cores"`   // cores that serve rows for a neuron core; with 0 it does so itself
	PoissonCore  bool   `key:"poisson_core"`    // a core of its own draws the Poisson input
}

// WeightSpec says how weights are stored.
type WeightSpec struct {
	Bits       int      `key:"bits"` // stored in each synapse
	Bins       int      `key:"bins"` // values in a table; 0 means 2^Bits
	Table      lut.Kind `key:"table"`
	Scope      string   `key:"scope" enum:"projection,core,row"`
	Assignment string   `key:"assignment" enum:"nearest,stochastic"`
	Entry      Number   `key:"entry"` // a table entry: a bare width or a float format
}

// SynapseSpec describes the synapse memory.
type SynapseSpec struct {
	Layout      string `key:"layout" enum:"indexed,padded"`
	DelayBits   int    `key:"delay_bits"`   // 0: as many as the longest delay needs
	DelayStages int    `key:"delay_stages"` // times that a delay core can send a spike again
	Align       int    `key:"align"`        // a word's width is a multiple of this
	Header      int    `key:"header"`       // words before a padded row
	RowLength   int    `key:"row_length"`
}

// RingSpec describes the ring buffers that sum weights until they are due.
type RingSpec struct {
	Format Number  `key:"format"` // a bare width, or float64
	Scale  string  `key:"scale" enum:"weight,load"`
	Shift  int     `key:"shift"`          // with the load scale, half a slot holds 2^Shift; -1 works it out
	Rate   float64 `key:"rate" unit:"Hz"` // firing rate that the load scale allows for
	Sigma  float64 `key:"sigma"`          // deviations above the mean that it allows for
}

// StateSpec describes the arithmetic of a neuron.
type StateSpec struct {
	Voltage         Number              `key:"voltage"`
	Current         Number              `key:"current"`
	CurrentUnit     string              `key:"current_unit" enum:"pA,nA"` // pA or nA
	Rounding        fixedpoint.Rounding `key:"rounding"`
	Overflow        fixedpoint.Overflow `key:"overflow"`
	Scheme          string              `key:"scheme" enum:"exact,held"`
	CoefficientBits int                 `key:"coefficient_bits"`           // fraction bits of the decay factors
	Constants       string              `key:"constants" enum:"host,core"` // where the held scheme's constants are worked out
}

// CycleSpec gives the cost of each kind of work in clock cycles.
type CycleSpec struct {
	Step     int  `key:"step"`     // starting the neuron update
	Neuron   int  `key:"neuron"`   // updating one neuron
	Poisson  int  `key:"poisson"`  // drawing one neuron's Poisson input
	Fetch    int  `key:"fetch"`    // finding a row
	Word     int  `key:"word"`     // copying 32 bits of a row
	Row      int  `key:"row"`      // starting on a fetched row
	Synapse  int  `key:"synapse"`  // adding one weight
	Overlap  bool `key:"overlap"`  // the next row is fetched while one is added
	Transfer int  `key:"transfer"` // a synapse core handing its sums over
	Gather   int  `key:"gather"`   // a neuron reading the sum of one other core
	Resend   int  `key:"resend"`   // a delay core looking at one neuron
}

// ChipsSpec says how cores are grouped into chips.
type ChipsSpec struct {
	Cores     int     `key:"cores"`           // on one chip
	Limit     int     `key:"limit"`           // chips
	Memory    int64   `key:"memory" unit:"B"` // bytes of rows on one chip
	Bandwidth float64 `key:"bandwidth"`       // bytes per second of that memory, shared by the cores
}

// FabricSpec describes how spikes travel. Times are in core clock cycles.
type FabricSpec struct {
	Kind     string `key:"kind" enum:"bus,torus,events"`
	Interval int    `key:"interval"` // between two packets on the bus or a link
	Latency  int    `key:"latency"`  // of the bus, or of one router
	Entries  int    `key:"entries"`  // in a router's table
	Wait     int    `key:"wait"`     // for a busy link, before a packet is dumped
	Reinject int    `key:"reinject"` // until a dumped packet is sent again; with 0 it is lost
}

// CycleBudget returns the cycles that one step of dt ms may take.
func (c *Chip) CycleBudget(dt float64) int64 {
	const slack = 1 + 1e-12 // so that 200 MHz times 0.1 ms is not 19,999
	return int64(math.Min(c.Clock*dt/1000*c.Slowdown*slack, 1<<53))
}

// Mode returns the rounding and overflow rules of the neuron state.
func (s StateSpec) Mode() fixedpoint.Mode {
	return fixedpoint.Mode{Rounding: s.Rounding, Overflow: s.Overflow}
}

// Picoamperes returns the size of the unit in which currents and weights are
// stored.
func (s StateSpec) Picoamperes() float64 {
	if s.CurrentUnit == "nA" {
		return 1000
	}
	return 1
}

// entries returns the number of values in a weight table.
func (w WeightSpec) entries() int {
	if w.Bins > 0 {
		return w.Bins
	}
	return 1 << w.Bits
}

// fieldBits returns the width of a synapse's weight field.
func (w WeightSpec) fieldBits() int {
	if w.Bins > 0 {
		return bitsFor(w.Bins - 1)
	}
	return w.Bits
}

// floatFormat returns the format of weights that are stored as floats.
func (w WeightSpec) floatFormat() (fixedpoint.Format, bool) {
	f, err := fixedpoint.Parse(w.Table.String())
	return f, err == nil
}
