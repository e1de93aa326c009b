// Package synapses reads the synapses of a projection from a list or a matrix, and
// those of a whole network from a list with global ids.
package synapses

import (
	"github.com/spikefit/spikefit/network/internal/table"
	"github.com/spikefit/spikefit/network/internal/vocab"
)

// A Synapse has neurons that count from 0 in their populations, and a delay in ms.
type Synapse = struct {
	Source, Target uint32
	Weight, Delay  float64
}

// A Pair is the indices of a source and a target population.
type Pair struct{ From, To int }

// Options are the keys beside a file of synapses. Errors about one are a
// config.Error with its name.
type Options struct {
	table.Options
	Unit                  string   // in which the weights are wanted
	WeightUnit, DelayUnit string   // of the file's values
	Weight, Delay         *float64 // stand in for absent columns; Weight also scales numbers without a unit
	First                 *int64   // the number of a population's first neuron
	PerContact            bool     // a weight is that of one of the row's contacts
	Signs

	// Check tells whether a network can have a synapse.
	Check func(weight, delay float64) error
}

func (o *Options) schema() table.Schema { return vocab.Synapses(o.Unit, o.WeightUnit, o.DelayUnit) }
