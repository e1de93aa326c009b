package network

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/spikefit/spikefit/network/internal/table"
	"github.com/spikefit/spikefit/neuron"
)

var neuronColumn = table.Column{Required: true, Names: []string{
	"neuron", "neurons", "neuron_id", "neuron_index", "id", "i", "sender", "senders", "gid", "node_id", "node_ids", "global_id", "cell",
}}

func (k tableKeys) options() table.Options {
	return table.Options{Columns: k.Columns, Decimal: k.Decimal}
}

// readIndex returns the index in p of the neuron in a cell, given the number
// that the table gives p's first neuron.
func readIndex(r *table.Reader, col int, p *Population, first int64) uint32 {
	id, size := r.Int(col), int64(p.Size)
	if id < first || id-first >= size || id-first < 0 {
		remedy := r.Remedy("correct the size, or set %s to the number of its first neuron", "first_index")
		if first == 0 && id == size {
			remedy = r.Remedy("if the table counts from 1, set %s to 1", "first_index")
		}
		r.Failf("%s %d is outside population %q, whose neurons are %d to %d; %s", r.Heading(col), id, p.Name, first, first+size-1, remedy)
		return 0
	}
	return uint32(id - first)
}

// neuronColumns lists the neuron's number, v0, and then the parameters of a model.
func neuronColumns(m *neuron.Model) []table.Column {
	columns := []table.Column{neuronColumn, {Names: []string{initialVoltage, "v_m", "v_init"}, Unit: "mV"}}
	for _, p := range m.Parameters() {
		for i := range columns {
			columns[i].Names = slices.DeleteFunc(slices.Clone(columns[i].Names), func(name string) bool { return name == p.Name })
		}
		columns = append(columns, table.Column{Names: []string{p.Name}, Unit: p.Unit})
	}
	return columns
}

// readCells reads a table with one row for each neuron of p.
func (l *loader) readCells(path string, p *Population, keys populationKeys) error {
	wanted := neuronColumns(p.NeuronModel())
	r, err := table.Open(path, wanted, keys.options())
	if err != nil {
		return err
	}
	defer r.Close()
	// The rows are gathered first, so that memory follows the file and not the stated size.
	inFile, row := map[string][]float64{}, map[uint32]int{}
	cell := Cell{Neuron: p.Neuron, Ie: p.Ie}
	fields := cell.fields()
	for r.Next() {
		i := readIndex(r, 0, p, keys.First)
		for j := 1; j < len(wanted); j++ {
			if name := wanted[j].Names[0]; r.Has(j) {
				if inFile[name] = append(inFile[name], r.Float(j)); p.Model == nil {
					*fields[name] = r.Float(j)
				}
			}
		}
		if _, twice := row[i]; twice {
			r.Failf("neuron %d has a row already; keep one", int64(i)+keys.First)
		} else if len(inFile) == 0 {
			r.Failf("no column gives a value; expected v0 or a parameter of %s: %s", p.NeuronModel().Name(), strings.Join(parameterNames(p.NeuronModel()), ", "))
		} else if err := checkCell(cell, l.net.Step); err != nil && p.Model == nil {
			r.Failf("%s", err.Error())
		}
		row[i] = len(row)
	}
	if r.Err() != nil {
		return r.Err()
	}
	if len(row) != p.Size {
		return fmt.Errorf("%s: %d rows for the %d neurons of population %q; give one for each", path, len(row), p.Size, p.Name)
	}
	for name, values := range inFile {
		inFile[name] = make([]float64, p.Size)
		for i, at := range row {
			inFile[name][i] = values[at]
		}
	}
	err = p.setColumns(inFile, keys.V0 != nil, l.net.Step)
	if e, ok := errors.AsType[*neuronError](err); ok {
		return fmt.Errorf("%s: neuron %d: %s", path, int64(max(e.neuron, 0))+keys.First, err.Error())
	}
	return err
}

// setColumns gives the neurons of p values of their own. Unless those include
// initial potentials, or the potentials are drawn, each starts as its model says.
func (p *Population) setColumns(columns map[string][]float64, drawn bool, step float64) (err error) {
	_, listed := columns[initialVoltage]
	if p.Model != nil {
		maps.Copy(p.Params, columns)
		if err = p.checkModel(step); err == nil && !listed && !drawn {
			p.Params[initialVoltage], err = p.restingVoltages(step)
		}
		return err
	}
	p.Cells = make([]Cell, p.Size)
	cell := Cell{Neuron: p.Neuron, Ie: p.Ie, V0: math.NaN()}
	fields := cell.fields()
	for i := range p.Cells {
		for name, column := range columns {
			*fields[name] = column[i]
		}
		if !listed && !drawn {
			cell.V0 = cell.EL
		}
		p.Cells[i] = cell
	}
	return nil
}
