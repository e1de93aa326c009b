// Package network describes spiking networks and draws seeded instances of them.
//
// A [Network] is a description: populations of neurons and the projections between
// them. [Load] reads one from a file or by its built-in name. An [Instance] is a
// Network with a seed, which fixes every synapse, initial voltage and external spike.
//
// Quantities are in ms, mV, pA, pF and Hz. A weight is in the unit of its target's
// model, which for the default model is pA.
package network

import "github.com/spikefit/spikefit/neuron"

// A Network describes populations and the projections between them.
type Network struct {
	Name        string
	Description string
	Step        float64 // time step
	Duration    float64 // default observed time, after the transient
	Transient   float64 // default time to discard at the start
	Scale       float64 // size relative to the description as written; 0 means 1
	Populations []Population
	Projections []Projection
	Files       []string // the paths that Load read
	Warnings    []string // from Load: what the files hold and the network does not
}

// Neuron holds the parameters of the default model: a leaky integrate-and-fire
// neuron with exponentially decaying synaptic currents.
type Neuron struct {
	Cm       float64 // membrane capacitance
	TauM     float64 // membrane time constant
	TauSynEx float64 // time constant of the excitatory current
	TauSynIn float64 // time constant of the inhibitory current
	EL       float64 // resting potential
	VTh      float64 // threshold
	VReset   float64 // potential after a spike
	TRef     float64 // refractory time
}

// A Cell is one neuron in full.
type Cell struct {
	Neuron
	Ie float64 // constant input current
	V0 float64 // initial potential; in a description, NaN means "draw it"
}

// A Population is a group of neurons, or of spike sources.
type Population struct {
	Name    string
	Size    int
	Neuron  Neuron
	V0      Distribution
	Ie      float64
	Poisson Poisson
	Rate    float64 // expected mean rate at full scale, 0 if unknown; scaling needs it
	Cells   []Cell  // nil, or one for each neuron, replacing Neuron and Ie

	// A Model replaces the default one, and Params then replace Neuron and Cells.
	// They hold, by name, one value for all neurons or one for each; a parameter
	// that is absent has its default. Under "v0" they may list initial potentials.
	Model  *neuron.Model
	Params map[string][]float64

	Source        bool    // the population has no neurons, and only gives spikes
	Spikes        []Spike // that a Source replays, in any order; a spike listed twice counts twice
	PoissonSource bool    // the Source fires at random instead, each neuron at Rate

	// Labels gives the names or long ids that files have for the first so many neurons.
	// It is nil if they number them.
	Labels []string

	// FirstID is the global id of the first neuron in files from other simulators.
	// Without HasFirstID, ids run on from the previous population, starting at 1.
	FirstID    int64
	HasFirstID bool
}

// Poisson is the independent random input of each neuron in a population.
type Poisson struct {
	Rate   float64 // total rate per neuron; 0 for none
	Weight float64
}

// A Spike is one event of a spike source.
type Spike struct {
	Neuron int // counted from 0 in its population
	Time   float64
}

// A Rule says how a projection picks its synapses. The random rules make no
// autapses.
type Rule uint8

// The connection rules.
const (
	FixedIndegree Rule = iota + 1 // Count sources for each target, with repeats
	FixedTotal                    // Count synapses in all, with repeats
	Bernoulli                     // each pair once, with Probability
	Listed                        // the synapses in List
)

// A Projection connects one population to another.
type Projection struct {
	From, To    int // indices into Network.Populations
	Rule        Rule
	Count       int64
	Probability float64
	Weight      Distribution // draws are clipped to the sign of the mean
	Delay       Distribution // draws are clipped to at least one step
	List        []Connection // with Listed, which ignores Weight and Delay
}

// A Connection is one listed synapse. Neurons count from 0 in each population.
type Connection struct {
	Source, Target uint32
	Weight, Delay  float64
}

// A Shape is a family of distributions.
type Shape uint8

// The families of distributions.
const (
	Constant  Shape = iota // always Mean
	Normal                 // Mean and Std
	Lognormal              // Mean and Std of the values themselves; a negative Mean mirrors them
	Uniform                // from Min to Max
)

// A Distribution says how a quantity is drawn.
type Distribution struct {
	Shape     Shape
	Mean, Std float64
	Min, Max  float64
}
