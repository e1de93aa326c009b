package hw

import (
	"github.com/spikefit/spikefit/hw/image"
	"github.com/spikefit/spikefit/hw/memory"
	"github.com/spikefit/spikefit/hw/spec"
)

// The parts of a Chip and an Image are declared in packages spec, memory and image,
// where the kinds of core can reach them. Their fields and methods are described there.

// CoreSpec describes one core.
type CoreSpec = spec.Core

// WeightSpec says how weights are stored.
type WeightSpec = spec.Weights

// SynapseSpec describes the synapse memory.
type SynapseSpec = spec.Synapses

// RingSpec describes the ring buffers that sum weights until they are due.
type RingSpec = spec.Ring

// StateSpec describes the arithmetic of a neuron.
type StateSpec = spec.State

// CycleSpec gives the cost of each kind of work in clock cycles.
type CycleSpec = spec.Cycles

// ChipsSpec says how cores are grouped into chips.
type ChipsSpec = spec.Chips

// FabricSpec describes how spikes travel.
type FabricSpec = spec.Fabric

// CrossbarSpec describes the synapse array of a crossbar core.
type CrossbarSpec = spec.Crossbar

// MismatchSpec says how far analog circuits stray from what is loaded into them.
type MismatchSpec = spec.Mismatch

// A Number is a number format as a chip file gives it: in full, or as a bare width whose
// binary point [Compile] places.
type Number = spec.Number

// The values of the keys that choose between mechanisms.
const (
	RowCore      = spec.RowCore      // core.kind: fetches one sparse row for each spike
	CrossbarCore = spec.CrossbarCore // core.kind: matches labels in a dense array

	ProjectionScope = spec.ProjectionScope // weights.scope: a table for each projection and sign
	CoreScope       = spec.CoreScope       // weights.scope: a table for each core and sign
	RowScope        = spec.RowScope        // weights.scope: a table for each row

	NearestAssignment    = spec.NearestAssignment    // weights.assignment: the nearest value
	StochasticAssignment = spec.StochasticAssignment // weights.assignment: either neighbour, keeping the mean

	IndexedRows = spec.IndexedRows // synapses.layout: rows lie end to end, found through an index
	PaddedRows  = spec.PaddedRows  // synapses.layout: the rows of a block are padded to one length

	WeightScale = spec.WeightScale // ring.scale: the largest weight fills an entry
	LoadScale   = spec.LoadScale   // ring.scale: the expected input of a step fills half a slot

	ExactScheme = spec.ExactScheme // state.scheme: the golden model's propagators
	HeldScheme  = spec.HeldScheme  // state.scheme: the current is held constant within a step

	HostConstants = spec.HostConstants // state.constants: in floating point, then rounded
	CoreConstants = spec.CoreConstants // state.constants: from times that are already rounded

	BusFabric   = spec.BusFabric   // fabric.kind: one broadcast bus
	TorusFabric = spec.TorusFabric // fabric.kind: multicast routers on a hexagonal torus
	EventFabric = spec.EventFabric // fabric.kind: buses that feed crossbars at a fixed rate, without a tick
)

// A Memory is an array of words of one width.
type Memory = memory.Memory

// A Field is a run of at most 64 bits in a word.
type Field = memory.Field

// A Kind says what bits are spent on.
type Kind = memory.Kind

// The kinds of bits.
const (
	WeightBits  = memory.WeightBits
	TargetBits  = memory.TargetBits // also signs, labels and table selectors
	DelayBits   = memory.DelayBits
	HeaderBits  = memory.HeaderBits
	PaddingBits = memory.PaddingBits
	TableBits   = memory.TableBits
	NeuronBits  = memory.NeuronBits // also parameters and the Poisson input
	RingBits    = memory.RingBits
	QueueBits   = memory.QueueBits
	RoutingBits = memory.RoutingBits
)

// TotalBits is the key of the sum in [Bits].
const TotalBits = memory.TotalBits

// Kinds returns the kinds of bits in the order in which a budget lists them.
func Kinds() []Kind { return memory.Kinds() }

// A Population names a run of neurons.
type Population = image.Population

// Datapath holds what Compile decided for all cores alike.
type Datapath = image.Datapath

// A Coding says how a synapse's weight field gives the weight's magnitude.
type Coding = image.Coding

// A Core works for a run of neurons of one population.
type Core = image.Core

// A Role is the job of a core.
type Role = image.Role

// Bits holds an amount of memory for each of [Kinds], and their sum under [TotalBits].
type Bits = image.Bits

// A Loss counts what became of the synapses of one projection.
type Loss = image.Loss

// A FitError says that a network needs more of a resource than the chip has.
type FitError = image.FitError

// A Synapse is one synapse as a core sees it.
type Synapse = image.Synapse

// A Torus is a grid of routers whose edges wrap around.
type Torus = image.Torus

// A Hop is one link that a packet crosses.
type Hop = image.Hop

// The codings of a weight.
const (
	Tabled = image.Tabled // the field selects an entry of a table
	Scaled = image.Scaled // the field multiplies a table's only entry
	Direct = image.Direct // the field is the magnitude
)

// The roles of cores.
const (
	NeuronRole  = image.NeuronRole  // updates neurons, and serves rows unless synapse cores do
	SynapseRole = image.SynapseRole // serves a share of a neuron core's rows
	PoissonRole = image.PoissonRole // draws a neuron core's Poisson input
	DelayRole   = image.DelayRole   // sends spikes again after each delay stage
)

// Links is the number of links that leave a router. They lead east, north-east,
// north, west, south-west and south.
const Links = image.Links
