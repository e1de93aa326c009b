package network

import (
	"fmt"
	"math"
	"reflect"

	"github.com/spikefit/spikefit/internal/config"
	"github.com/spikefit/spikefit/network/internal/table"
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

// values returns the cell's numbers: v0, i_e, then those of neuronKeys in order.
func (c *Cell) values() []*float64 {
	return []*float64{&c.V0, &c.Ie, &c.Cm, &c.TauM, &c.TauSynEx, &c.TauSynIn, &c.EL, &c.VTh, &c.VReset, &c.TRef}
}

// cellColumns lists the neuron's number, then a column for each of Cell.values.
func cellColumns() []table.Column {
	columns := []table.Column{
		neuronColumn,
		{Names: []string{"v0", "v_m", "v_init"}, Unit: "mV"},
		{Names: []string{"i_e"}, Unit: "pA"},
	}
	for _, f := range config.Fields(reflect.TypeFor[neuronKeys]()) {
		columns = append(columns, table.Column{Names: []string{f.Key}, Unit: f.Unit})
	}
	return columns
}

// readCells reads a table with one row for each neuron of p.
func (l *loader) readCells(path string, p *Population, keys populationKeys) error {
	const neuron, v0 = 0, 1
	r, err := table.Open(path, cellColumns(), keys.options())
	if err != nil {
		return err
	}
	defer r.Close()
	// The rows are gathered first, so that memory follows the file and not the stated size.
	var cells []Cell
	row := map[uint32]int{}
	for r.Next() {
		i, given := readIndex(r, neuron, p, keys.First), 0
		c := Cell{Neuron: p.Neuron, Ie: p.Ie, V0: math.NaN()}
		for j, value := range c.values() {
			if r.Has(j + 1) {
				*value = r.Float(j + 1)
				given++
			}
		}
		if !r.Has(v0) && keys.V0 == nil {
			c.V0 = c.EL
		}
		if _, twice := row[i]; twice {
			r.Failf("neuron %d has a row already; keep one", int64(i)+keys.First)
		} else if given == 0 {
			r.Failf("no column gives a value; expected v0, i_e or a neuron key such as tau_m")
		} else if err := checkCell(c, l.net.Step); err != nil {
			r.Failf("%s", err.Error())
		}
		row[i], cells = len(cells), append(cells, c)
	}
	if r.Err() != nil {
		return r.Err()
	}
	if len(cells) != p.Size {
		return fmt.Errorf("%s: %d rows for the %d neurons of population %q; give one for each", path, len(cells), p.Size, p.Name)
	}
	p.Cells = make([]Cell, p.Size)
	for i, at := range row {
		p.Cells[i] = cells[at]
	}
	return nil
}
