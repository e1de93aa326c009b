package synapses

import (
	"errors"
	"fmt"
	"slices"

	"github.com/spikefit/spikefit/network/internal/matrix"
	"github.com/spikefit/spikefit/network/internal/roster"
	"github.com/spikefit/spikefit/network/internal/table"
)

// A matrix in text gives its neurons by their place. This file checks that its labels,
// if it has any, say nothing else.

// checkOrder refuses a matrix whose rows or columns have been sorted or shuffled.
func checkOrder(m *matrix.Matrix, recurrent bool) error {
	rows, cols := m.RowLabels, m.ColLabels
	if len(rows) > 0 && table.IsNumber([]byte(rows[0])) || len(cols) > 0 && table.IsNumber([]byte(cols[0])) && !slices.IsSortedFunc(cols, byLengthAndText) {
		return errors.New("the numbers that label the rows or columns do not rise; sort the matrix by them")
	}
	if recurrent && len(rows) == len(cols) && !slices.Equal(rows, cols) && slices.Equal(slices.Sorted(slices.Values(rows)), slices.Sorted(slices.Values(cols))) {
		return errors.New("the rows and the columns have the same labels in different orders; sort both alike")
	}
	return nil
}

func byLengthAndText(a, b string) int {
	if len(a) != len(b) {
		return len(a) - len(b)
	}
	return slices.Compare([]byte(a), []byte(b))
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
