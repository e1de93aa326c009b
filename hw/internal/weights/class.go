package weights

import (
	"math"

	"github.com/spikefit/spikefit/fixedpoint/lut"
	"github.com/spikefit/spikefit/network"
)

// The signs of synapses, as indices.
const (
	Excitatory = 0
	Inhibitory = 1
)

// SignOf returns the index of a weight's sign.
func SignOf(weight float64) int { return int(math.Float64bits(weight) >> 63) }

// A Class is the synapses of one sign in one projection.
type Class struct {
	Count   int64
	Largest float64    // magnitude, where [Plan.NeedsMagnitudes]
	Boost   float64    // the share that is added to each weight, for lost synapses
	Table   *lut.Table // of magnitudes, with projection scope
	Coder   *Coder     // with projection scope, or without tables
	Number  int        // among the classes of its sign between the same two populations
	Record  Record     // once the weights are stored

	reach float64 // no larger magnitude is stored
}

// ClassOf returns the number of a synapse's class: twice its projection, plus its sign.
func ClassOf(s network.Synapse) int { return 2*int(s.Projection) + SignOf(s.Weight) }

// Add counts so many more synapses, with their largest magnitude.
func (c *Class) Add(count int64, largest float64) {
	c.Count += count
	if largest > c.Largest {
		c.Largest = largest
	}
}

// Raised returns a magnitude with the class's compensation for lost synapses.
func (c *Class) Raised(magnitude float64) float64 { return magnitude * (1 + c.Boost) }

// ProjectionName returns "From -> To".
func ProjectionName(net *network.Network, projection int) string {
	p := &net.Projections[projection]
	return net.Populations[p.From].Name + " -> " + net.Populations[p.To].Name
}
