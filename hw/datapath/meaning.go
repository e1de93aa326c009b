package datapath

import (
	"math"
	"slices"

	"github.com/spikefit/spikefit/internal/sim/program"
)

// StandsFor works backwards from the value that a chip stores for constant k. It
// returns a parameter, and the value of that which would give this constant: the
// time constant that a rounded decay factor stands for, say. The parameter is the
// only one that the constant depends on, or else its first, if it is linear in that.
// parameters has the neuron's own, each as a column of one.
func StandsFor(p *program.Program, k int, stored float64, parameters [][]float64) (parameter int, value float64, ok bool) {
	ref := p.Constants[k].Value
	sources := parametersOf(p.Setup, ref)
	if len(sources) == 0 || sources[0] >= len(p.Parameters) {
		return 0, 0, false
	}
	parameter, parameters = sources[0], slices.Clone(parameters)
	own := parameters[parameter][0]
	off := func(x float64) float64 {
		parameters[parameter] = []float64{x}
		return p.Setup.Evaluate(parameters, ref)[0][0] - stored
	}
	stride := max(math.Abs(own), 1)
	a, b, c := off(own), off(own+stride), off(own+3*stride)
	if slope := (b - a) / stride; slope != 0 && math.Abs(c-a-3*(b-a)) <= 1e-9*math.Abs(b-a) {
		return parameter, own - a/slope, true
	}
	low, high := own*1e-6, own*1e6
	below := off(low) < 0
	if len(sources) > 1 || !(off(low)*off(high) < 0) {
		return 0, 0, false
	}
	for range 60 {
		if middle := math.Copysign(math.Sqrt(low*high), own); (off(middle) < 0) == below {
			low = middle
		} else {
			high = middle
		}
	}
	return parameter, low, true
}

// SoleParameter is [StandsFor] without a neuron's parameters, for a constant that
// depends on only one of them.
func SoleParameter(p *program.Program, k int, stored float64) (parameter int, value float64, ok bool) {
	if len(parametersOf(p.Setup, p.Constants[k].Value)) != 1 {
		return 0, 0, false
	}
	return StandsFor(p, k, stored, slices.Repeat([][]float64{{1}}, len(p.Parameters)+1))
}

// parametersOf returns the parameters that an operation depends on, from left to right.
func parametersOf(l program.List, ref program.Ref) (parameters []int) {
	seen := map[program.Ref]bool{}
	var visit func(program.Ref)
	visit = func(ref program.Ref) {
		if seen[ref] {
			return
		}
		if seen[ref] = true; l[ref].Kind == program.Parameter {
			parameters = append(parameters, l[ref].N)
		}
		for _, arg := range l[ref].Args {
			visit(arg)
		}
	}
	visit(ref)
	return parameters
}
