package synapses

import (
	"github.com/spikefit/spikefit/network/internal/input"
	"github.com/spikefit/spikefit/network/internal/table"
	"github.com/spikefit/spikefit/network/internal/vocab"
)

// ReadWeights returns only the weights of a table of synapses, with their signs.
func ReadWeights(r *table.Reader) ([]float64, error) {
	const bytesPerWeight = 64 // in the list, and while a table is fitted to it
	l := &list{Reader: r, signs: signColumns(r)}
	var weights input.List[float64]
	for r.Next() {
		if r.FromPyNN() && r.Has(vocab.Source) && r.Has(vocab.Target) { // or else it is PyNN's matrix
			r.Int(vocab.Source)
			r.Int(vocab.Target)
		}
		if weight, ok := l.signedWeight(bytesPerWeight); ok {
			weights.Add(weight)
		}
	}
	if r.Err() != nil {
		return nil, r.Err()
	}
	noteNaNs(r.File(), l.nans, 0)
	return weights.Take(), nil
}
