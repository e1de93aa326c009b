package program

import (
	"fmt"
	"math"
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
	refs := []Ref{p.Origin}
	for _, c := range p.Constants {
		refs = append(refs, c.Value)
	}
	for _, v := range p.State {
		refs = append(refs, v.Initial)
	}
	columns := p.Setup.Evaluate(parameters, refs...)
	return &Values{Origin: columns[0], Constants: columns[1:][:len(p.Constants)], Initial: columns[1+len(p.Constants):]}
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

// A Fault is a state variable that has stopped being a finite number.
type Fault struct {
	Step     int64
	Neuron   uint32 // its global id
	Variable string
	Value    float64
}

// Earlier returns the fault that came first. Either may be nil.
func Earlier(a, b *Fault) *Fault {
	if a == nil || b != nil && (b.Step < a.Step || b.Step == a.Step && b.Neuron < a.Neuron) {
		return b
	}
	return a
}

// Explain returns the fault as an error, given the neuron's population and first id in that.
func (f *Fault) Explain(population string, first uint32, dt float64) error {
	what := "infinite"
	if math.IsNaN(f.Value) {
		what = "NaN"
	}
	return fmt.Errorf("%s of neuron %s:%d became %s in step %d (%.10g ms); "+
		"check the model's lines and parameters, or give it more substeps or a shorter dt",
		f.Variable, population, f.Neuron-first, what, f.Step, float64(f.Step)*dt)
}
