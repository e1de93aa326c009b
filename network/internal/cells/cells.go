// Package cells reads a table with one row for each neuron of a population.
package cells

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spikefit/spikefit/network/internal/input"
	"github.com/spikefit/spikefit/network/internal/roster"
	"github.com/spikefit/spikefit/network/internal/table"
	"github.com/spikefit/spikefit/network/internal/vocab"
)

// A Table is the values that a file gives the neurons.
type Table struct {
	Columns map[string][]float64 // by the parameter's name, and then by neuron

	reader *table.Reader
	lines  []int // by neuron
}

// Blame returns err as a fault in the row of a neuron.
func (t *Table) Blame(neuron int, err error) error {
	t.reader.FailAt(t.lines[neuron], "%s", err.Error())
	return t.reader.Err()
}

// A row is where a neuron's values stand in the file.
type row struct {
	neuron uint32
	line   int
}

// A Model is what the population's neurons are.
type Model struct {
	Name       string
	Parameters []vocab.Parameter
	Builtin    []string // the names of all models that need no file
}

// Read reads the table of a population. Without a column of neurons, the rows are in
// order. first is the number that the table gives the first neuron, if the user has said so.
func Read(f *input.File, p *roster.Population, model Model, first *int64, opts table.Options) (*Table, error) {
	r, err := table.Open(f, vocab.Neurons(model.Parameters), opts)
	if err != nil {
		return nil, err
	}
	var given []int // columns
	var names []string
	for i, parameter := range model.Parameters {
		if names = append(names, parameter.Name); r.Has(i + 1) {
			given = append(given, i+1)
		}
	}
	errNoValue := f.Errorf("no column gives a value; expected one of %s", strings.Join(names, ", "))
	switch {
	case r.Has(vocab.Neuron):
	case given == nil:
		return nil, errNoValue
	case f.Unused != nil:
		return nil, f.Errorf("no column \"neuron\"; rename one%s", r.SkipRemedy(". If the rows are in order and the unknown columns are not needed"))
	}
	// The rows are gathered first, so that memory follows the file and not the stated size.
	var rows input.List[row]
	var values input.List[float64]
	for modelAt := r.Unused("model"); r.Next(); {
		const bytesPerRow, bytesPerValue = 128, 24 // in the lists, their copies and the population
		next := row{uint32(rows.Len()), r.Line()}
		if r.Has(vocab.Neuron) {
			next.neuron = p.Neuron(r, vocab.Neuron, first)
		}
		for _, col := range given {
			values.Add(r.Float(col))
		}
		if name := string(r.Cell(modelAt)); name != model.Name && slices.Contains(model.Builtin, name) {
			f.Warnf("has neurons of the model %s, but %q runs %s; give those a population with that model%s", name, p.Name, model.Name, r.SkipRemedy(". To do without the column \"model\""))
			modelAt = -1
		}
		rows.Add(next)
		r.Reserve(bytesPerRow + bytesPerValue*int64(len(given)))
	}
	switch {
	case r.CheckUnits() != nil:
		return nil, r.Err()
	case given == nil && p.Labels == nil:
		return nil, errNoValue
	case rows.Len() < p.Size, rows.Len() > p.Size && (p.Labels != nil || !r.Has(vocab.Neuron)):
		return nil, f.Errorf("%d rows for the %d neurons of population %q; give one for each", rows.Len(), p.Size, p.Name)
	}
	if p.Listed = p.Labels != nil; !r.Has(vocab.Neuron) {
		err = p.UseNumbers()
	}
	t := &Table{Columns: map[string][]float64{}, reader: r, lines: make([]int, p.Size)}
	columns := make([][]float64, len(given))
	for i, col := range given {
		columns[i] = make([]float64, p.Size)
		t.Columns[names[col-1]] = columns[i]
	}
	if err == nil {
		err = t.sort(rows.Take(), values.Take(), columns)
	}
	return t, err
}

// sort puts the values, which lie row after row, in the order of the neurons.
func (t *Table) sort(rows []row, values []float64, columns [][]float64) error {
	for i, row := range rows {
		earlier := t.lines[row.neuron]
		if t.lines[row.neuron] = row.line; earlier != 0 {
			return t.Blame(int(row.neuron), fmt.Errorf("neuron %d has a row already; keep one", row.neuron))
		}
		for j, column := range columns {
			column[row.neuron] = values[i*len(columns)+j]
		}
	}
	return nil
}
