package program

import (
	"slices"

	"github.com/spikefit/spikefit/internal/sim/tape"
)

// Values are what a program's setup gives for some neurons. Each column has a
// value for each neuron, or one for all.
type Values struct {
	Constants, Initial [][]float64
	Origin             []float64
}

// Values works out the constants and the initial state from a column for each parameter.
func (p *Program) Values(parameters [][]float64) *Values {
	columns := p.Setup.Evaluate(parameters, p.results()...)
	return &Values{Origin: columns[0], Constants: columns[1:][:len(p.Constants)], Initial: columns[1+len(p.Constants):]}
}

// results returns the origin, the constants and the initial state, in the setup.
func (p *Program) results() []Ref {
	refs := []Ref{p.Origin}
	for _, c := range p.Constants {
		refs = append(refs, c.Value)
	}
	for _, v := range p.State {
		refs = append(refs, v.Initial)
	}
	return refs
}

// Reads reports, for each parameter, whether a neuron's course depends on it.
func (p *Program) Reads() []bool {
	reads := make([]bool, len(p.Parameters))
	for i, needed := range p.Setup.Needs(p.results()...) {
		if op := p.Setup[i]; needed && op.Kind == Parameter && op.N < len(reads) {
			reads[op.N] = true
		}
	}
	return reads
}

// Part returns the values of some of the neurons.
func (v *Values) Part(from, to int) *Values {
	part := func(columns [][]float64) (parts [][]float64) {
		for _, column := range columns {
			parts = append(parts, tape.Part(column, from, to))
		}
		return parts
	}
	return &Values{part(v.Constants), part(v.Initial), tape.Part(v.Origin, from, to)}
}

// Evaluate returns a column for each of some operations of a setup.
func (l List) Evaluate(parameters [][]float64, refs ...Ref) [][]float64 {
	t, sources := l.record(refs, nil)
	n := 1
	for _, s := range sources {
		n = max(n, len(parameters[s.n]))
	}
	columns := make([][]float64, len(refs))
	for from := 0; from < n; from += tape.Block {
		to := min(from+tape.Block, n)
		for _, s := range sources {
			t.Set(s.instruction, tape.Part(parameters[s.n], from, to))
		}
		t.Run(to - from)
		for i := range columns {
			columns[i] = extend(columns[i], from, t.Result(i))
		}
	}
	return columns
}

// extend appends values to a column of n, which stays one value while all are equal.
func extend(column []float64, n int, values []float64) []float64 {
	if n == 0 {
		column, n, values = []float64{values[0]}, 1, values[1:]
	}
	if len(column) == 1 {
		if !slices.ContainsFunc(values, func(x float64) bool { return x != column[0] }) {
			return column
		}
		column = slices.Repeat(column, n)
	}
	return append(column, values...)
}
