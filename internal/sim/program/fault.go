package program

import (
	"fmt"
	"math"

	"github.com/spikefit/spikefit/internal/sim/kernel"
)

// A Fault is a state variable that has stopped being a finite number.
type Fault struct {
	Step     int64
	Neuron   uint32 // its global id
	Variable string
	Value    float64
}

// FaultIn returns the first fault in the columns of the state of some neurons, or nil.
func (p *Program) FaultIn(state [][]float64, step int64, first uint32) (fault *Fault) {
	for k, column := range state {
		if j := kernel.FirstNonfinite(column); j < len(column) {
			fault = Earlier(fault, &Fault{step, first + uint32(j), p.State[k].Name, column[j]})
		}
	}
	return fault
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
