package cells

import (
	"math"
	"slices"

	"github.com/spikefit/spikefit/internal/sim/program"
	"github.com/spikefit/spikefit/internal/sim/tape"
)

// A wiring says how a straight group with the kernel [program.Exact] keeps its two
// currents, on which the voltage depends linearly. The first is that of the
// Poisson input's sign. A neuron whose currents behave alike keeps their
// difference there, and 0 in the second. The order of its sums follows from
// that, whether the kernel or the interpreter runs it.
type wiring struct {
	wired   bool
	swapped bool // the first current is the inhibitory one
	split   bool // some neuron needs the second
	tuned   bool // the group runs on its kernel
}

// wire sets the wiring up, if the group has one. Its neurons must start without
// current and ready to fire.
func (g *group) wire() {
	if g.wired = g.Program.Kernel == program.Exact; !g.wired {
		return
	}
	if g.swapped = g.Drive.Weight < 0; g.swapped {
		c := slices.Clone(g.Constants)
		c[program.DecayEx], c[program.DecayIn] = c[program.DecayIn], c[program.DecayEx]
		c[program.GainEx], c[program.GainIn] = c[program.GainIn], c[program.GainEx]
		g.Constants = c
	}
	for i := range g.Size {
		g.split = g.split || !g.merges(i)
	}
	g.tuned = program.UseKernels() && g.staysFinite()
}

// staysFinite reports whether nothing can grow without bound, which the kernel would not notice.
func (g *group) staysFinite() bool {
	const large = 1e100
	for k, column := range slices.Concat(g.Constants, g.Initial) {
		limit := large
		if k <= program.DecayIn {
			limit = 1
		}
		if slices.ContainsFunc(column, func(x float64) bool { return !(math.Abs(x) <= limit) }) {
			return false
		}
	}
	return true
}

// merges reports whether neuron i keeps one current for both signs.
func (g *group) merges(i int) bool {
	equal := func(a, b int) bool { return tape.At(g.Constants[a], i) == tape.At(g.Constants[b], i) }
	return g.wired && equal(program.DecayEx, program.DecayIn) && equal(program.GainEx, program.GainIn)
}

// unwire turns the two currents of neuron i into the magnitudes of each sign.
func (g *group) unwire(state []float64, i int) {
	switch ex, in := program.CurrentEx, program.CurrentIn; {
	case g.merges(i):
		state[ex], state[in] = max(state[ex], 0), max(0-state[ex], 0)
	case g.swapped:
		state[ex], state[in] = 0-state[in], 0-state[ex]
	}
}
