package synapses

import (
	"errors"
	"fmt"
	"slices"

	"github.com/spikefit/spikefit/network/internal/matrix"
	"github.com/spikefit/spikefit/network/internal/roster"
)

// A matrix in text gives its neurons by their place. This file checks that its labels,
// if it has any, say nothing else.

// checkOrder refuses a matrix whose rows or columns have been sorted or shuffled.
func checkOrder(m *matrix.Matrix, recurrent bool) error {
	rows, cols := m.RowLabels, m.ColLabels
	if err := m.CheckOrder(); err != nil {
		return err
	}
	if recurrent && len(rows) == len(cols) && !slices.Equal(rows, cols) && slices.Equal(slices.Sorted(slices.Values(rows)), slices.Sorted(slices.Values(cols))) {
		return errors.New("the rows and the columns have the same labels in different orders; sort both alike")
	}
	return nil
}

// checkLabels compares one side's labels with those that other files give its population.
func checkLabels(labels []string, p *roster.Population) error {
	for i, label := range labels {
		if n, known := p.Find([]byte(label)); known && int(n) != i {
			return fmt.Errorf("%q is neuron %d of %q here, and neuron %d in another file; sort both alike", label, i, p.Name, n)
		}
	}
	return p.UseNumbers()
}
