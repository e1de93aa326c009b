// Package spec declares the sections of a chip file, which hw.Chip puts together.
// The tags give their keys. A limit of 0 means no limit.
package spec

import (
	"github.com/spikefit/spikefit/fixedpoint"
	"github.com/spikefit/spikefit/fixedpoint/lut"
)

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

// Core describes one core.
type Core struct {
	Kind         string `key:"kind" enum:"rows,crossbar"`
	Neurons      int    `key:"neurons"`
	Queue        int    `key:"queue"`           // input spikes that can wait
	Memory       int64  `key:"memory" unit:"B"` // bytes, for all but the rows
	SynapseCores int    `key:"synapse_cores"`   // cores that serve rows for a neuron core; with 0 it does so itself
	PoissonCore  bool   `key:"poisson_core"`    // a core of its own draws the Poisson input
	Multipliers  int    `key:"multipliers"`     // that a neuron's update is scheduled onto; with 0 it takes cycles.neuron, whatever its model
}

// Weights says how weights are stored.
type Weights struct {
	Bits       int      `key:"bits"` // stored in each synapse
	Bins       int      `key:"bins"` // values in a table; 0 means 2^Bits
	Table      lut.Kind `key:"table"`
	Scope      string   `key:"scope" enum:"projection,core,row"`
	Assignment string   `key:"assignment" enum:"nearest,stochastic"`
	Entry      Number   `key:"entry"` // a table entry: a bare width or a float format
}

// Synapses describes the synapse memory.
type Synapses struct {
	Layout      string `key:"layout" enum:"indexed,padded"`
	DelayBits   int    `key:"delay_bits"`   // 0: as many as the longest delay needs
	DelayStages int    `key:"delay_stages"` // times that a delay core can send a spike again
	Align       int    `key:"align"`        // a word's width is a multiple of this
	Header      int    `key:"header"`       // words before a padded row
	RowLength   int    `key:"row_length"`
}

// Ring describes the ring buffers that sum weights until they are due.
type Ring struct {
	Format Number  `key:"format"` // a bare width, or float64
	Scale  string  `key:"scale" enum:"weight,load"`
	Shift  int     `key:"shift"`          // with the load scale, half a slot holds 2^Shift; -1 works it out
	Rate   float64 `key:"rate" unit:"Hz"` // firing rate that the load scale allows for
	Sigma  float64 `key:"sigma"`          // deviations above the mean that it allows for
}

// State describes the arithmetic of a neuron.
type State struct {
	Voltage         Number              `key:"voltage"`
	Current         Number              `key:"current"`
	CurrentUnit     string              `key:"current_unit" enum:"pA,nA"` // pA or nA
	Rounding        fixedpoint.Rounding `key:"rounding"`
	Overflow        fixedpoint.Overflow `key:"overflow"`
	Scheme          string              `key:"scheme"`                     // exact for a model's own lines, held, or a scheme file; once loaded, that file's text
	CoefficientBits int                 `key:"coefficient_bits"`           // fraction bits of the decay factors
	Constants       string              `key:"constants" enum:"host,core"` // where the held scheme's constants are worked out

	ExtraIntegerBits  int `key:"extra_integer_bits"`  // added to each format that a model or scheme gives itself
	ExtraFractionBits int `key:"extra_fraction_bits"` // added likewise
}

// Mode returns the rounding and overflow rules of the neuron state.
func (s State) Mode() fixedpoint.Mode {
	return fixedpoint.Mode{Rounding: s.Rounding, Overflow: s.Overflow}
}

// Picoamperes returns the size of the unit in which currents and weights are
// stored.
func (s State) Picoamperes() float64 {
	if s.CurrentUnit == "nA" {
		return 1000
	}
	return 1
}

// Cycles gives the cost of each kind of work in clock cycles.
type Cycles struct {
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

// Chips says how cores are grouped into chips.
type Chips struct {
	Cores     int     `key:"cores"`           // on one chip
	Limit     int     `key:"limit"`           // chips
	Memory    int64   `key:"memory" unit:"B"` // bytes of rows on one chip
	Bandwidth float64 `key:"bandwidth"`       // bytes per second of that memory, shared by the cores
}

// Fabric describes how spikes travel. Times are in core clock cycles.
type Fabric struct {
	Kind     string `key:"kind" enum:"bus,torus,events"`
	Interval int    `key:"interval"` // between two packets on the bus or a link
	Latency  int    `key:"latency"`  // of the bus, or of one router
	Entries  int    `key:"entries"`  // in a router's table
	Wait     int    `key:"wait"`     // for a busy link, before a packet is dumped
	Reinject int    `key:"reinject"` // until a dumped packet is sent again; with 0 it is lost
}

// Mismatch says how far analog circuits stray from what is loaded into
// them. Each figure is a standard deviation: of potentials as a share of the gap
// from rest to threshold, and of the rest as a share of their own value.
type Mismatch struct {
	TauM       float64 `key:"tau_m"`      // membrane time constant
	TauSynEx   float64 `key:"tau_syn_ex"` // time constant of the excitatory current
	TauSynIn   float64 `key:"tau_syn_in"` // time constant of the inhibitory current
	Refractory float64 `key:"t_ref"`      // refractory time
	Rest       float64 `key:"e_l"`        // resting potential
	Threshold  float64 `key:"v_th"`       // threshold
	Reset      float64 `key:"v_reset"`    // potential after a spike
	GainEx     float64 `key:"gain_ex"`    // strength of all of a neuron's excitatory input
	GainIn     float64 `key:"gain_in"`    // strength of all of its inhibitory input
	Weight     float64 `key:"weight"`     // strength of each synapse
	Noise      float64 `key:"noise"`      // of the free membrane potential over time
}
