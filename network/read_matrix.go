package network

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/spikefit/spikefit/internal/unit"
	"github.com/spikefit/spikefit/network/internal/matrix"
	"github.com/spikefit/spikefit/network/internal/table"
)

func isMatrix(path string) bool { return hasExtension(path, ".npy") || hasExtension(path, ".npz") }

// readMatrix makes a synapse of each entry of a weight matrix that is not zero.
func (l *loader) readMatrix(path string, p *Projection, keys projectionKeys) ([]Connection, error) {
	if err := refuse(keys.At, "a matrix", "first_index", "columns", "decimal"); err != nil {
		return nil, err
	}
	if keys.Rows == "" {
		return nil, keys.At.Errorf("a matrix does not say which way it lies; " +
			"set \"rows: source\" for w[pre, post], as in PyNN, or \"rows: target\" for w[post, pre], as in y = Wx")
	}
	toWeight, err := matrixWeights(path, l.net.Populations[p.To].NeuronModel().WeightUnit(), keys)
	if err != nil {
		return nil, err
	}
	m, err := l.readOriented(path, "array", p, keys)
	if err != nil {
		return nil, err
	}
	list := make([]Connection, len(m.Entries))
	for i, e := range m.Entries {
		list[i] = Connection{Source: e.Row, Target: e.Col, Weight: toWeight(e.Value)}
	}
	if err := l.setMatrixDelays(list, path, p, keys); err != nil {
		return nil, err
	}
	for _, c := range list {
		if err := checkSynapse(c.Weight, c.Delay, l.net.Step); err != nil {
			return nil, keys.At.Errorf("the synapse from %d to %d: %s", c.Source, c.Target, err.Error())
		}
	}
	return list, nil
}

// matrixWeights returns the function that turns an entry into a weight.
func matrixWeights(path, weightUnit string, keys projectionKeys) (func(float64) float64, error) {
	switch {
	case (keys.Weight == nil) == (keys.WeightUnit == "") && weightUnit != "":
		return nil, keys.At.Errorf("a matrix has no unit; set either weight_unit, such as %s, or weight to what an entry of 1 stands for", weightUnit)
	case keys.Weight == nil:
		scale, err := unit.Between(keys.WeightUnit, weightUnit)
		return scale.Apply, err
	}
	weight, err := standIn(path, "weight", false, keys.Weight)
	return func(x float64) float64 { return x * weight }, err
}

// readOriented reads a matrix and turns it so that its rows are p's sources.
// arrayKey is the key that picks it from a .npz file.
func (l *loader) readOriented(path, arrayKey string, p *Projection, keys projectionKeys) (*matrix.Matrix, error) {
	choice := matrix.Choice{Remedy: fmt.Sprintf("choose one with the key %q", arrayKey)}
	if name := keys.At.Get(arrayKey); name != nil {
		choice.Name = name.Text
	}
	m, err := matrix.ReadFile(path, choice)
	if err != nil {
		return nil, err
	}
	rows, cols := &l.net.Populations[p.From], &l.net.Populations[p.To]
	if keys.Rows == "target" {
		rows, cols = cols, rows
	}
	if m.Rows != int64(rows.Size) || m.Cols != int64(cols.Size) {
		remedy := "correct the sizes"
		if m.Cols == int64(rows.Size) && m.Rows == int64(cols.Size) {
			remedy = "it fits the other way round, so change this key"
		}
		return nil, keys.At.Get("rows").Errorf("%s is %d by %d, but %q by %q is %d by %d; %s",
			path, m.Rows, m.Cols, rows.Name, cols.Name, rows.Size, cols.Size, remedy)
	}
	if keys.Rows == "target" {
		m.Transpose()
	}
	return m, nil
}

// setMatrixDelays takes the delays from the key "delay" or from a second matrix.
func (l *loader) setMatrixDelays(list []Connection, path string, p *Projection, keys projectionKeys) error {
	if keys.DelayFile == "" && keys.DelayArray == "" {
		if keys.Delay == nil {
			return keys.At.Errorf("a weight matrix gives no delays; set delay, or name a matrix of them with delay_file")
		}
		delay, err := standIn(path, "delay", false, keys.Delay)
		for i := range list {
			list[i].Delay = delay
		}
		return cmp.Or(err, refuse(keys.At, "a single delay", "delay_unit"))
	}
	if err := refuse(keys.At, "a projection with a matrix of delays", "delay"); err != nil {
		return err
	}
	scale, err := unit.Between(keys.DelayUnit, "ms")
	if err != nil {
		return keys.At.Errorf("a matrix of delays has no unit; set delay_unit to ms or s")
	}
	return l.withFile(cmp.Or(keys.At.Get("delay_file"), keys.At.Get("file")), func(path string) error {
		m, err := l.readOriented(path, "delay_array", p, keys)
		if err != nil {
			return err
		}
		for i, c := range list {
			if at, ok := slices.BinarySearchFunc(m.Entries, matrix.Entry{Row: c.Source, Col: c.Target}, matrix.Compare); ok {
				list[i].Delay = scale.Apply(m.Entries[at].Value)
			}
		}
		return nil
	})
}

// ReadWeights returns the weights in a file, in pA: a table's weight column, a
// bare list of numbers, or the entries of a matrix that are not zero. Numbers
// whose unit the file does not state are returned as they are.
func ReadWeights(path string) ([]float64, error) {
	var weights []float64
	if isMatrix(path) {
		m, err := matrix.ReadFile(path, matrix.Choice{Remedy: "save the weights in a file of their own"})
		if err != nil {
			return nil, err
		}
		for _, e := range m.Entries {
			weights = append(weights, e.Value)
		}
	} else {
		// The other columns of a connection list help to recognise its header.
		columns := synapseColumns(synapseKeys{}, "pA")
		for i := range columns {
			columns[i].Required = i == synapseWeight
		}
		r, err := table.Open(path, columns, table.Options{Fallback: []string{"weight"}, Key: func(string) string { return "" }})
		if err != nil {
			return nil, err
		}
		defer r.Close()
		for r.Next() {
			weights = append(weights, r.Float(synapseWeight))
		}
		if r.Err() != nil {
			return nil, r.Err()
		}
	}
	if len(weights) == 0 {
		return nil, fmt.Errorf("%s: holds no weights", path)
	}
	return weights, nil
}
