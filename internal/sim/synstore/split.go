package synstore

import "github.com/spikefit/spikefit/internal/sim/kernel"

// A Splitter is one worker's means to deal the synapses of a key out to the parts.
type Splitter[W kernel.Weight] struct{ rows [][]Entry[W] }

// NewSplitter returns an empty splitter.
func NewSplitter[W kernel.Weight](parts int) *Splitter[W] {
	const spare = 8 // keeps the rows of different workers out of one cache line
	return &Splitter[W]{make([][]Entry[W], parts, parts+spare)}
}

// Add appends a synapse to the row of a part.
func (s *Splitter[W]) Add(part uint32, e Entry[W]) { s.rows[part] = append(s.rows[part], e) }

// SetSplit calls [Store.Set] for each part's row, and empties the splitter.
func (s *Store[W, S]) SetSplit(worker int, key uint32, split *Splitter[W]) (err error) {
	for part, row := range split.rows {
		split.rows[part] = row[:0]
		if err == nil {
			err = s.Set(worker, part, key, row)
		}
	}
	return err
}
