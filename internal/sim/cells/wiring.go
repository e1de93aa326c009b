package cells

import (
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
}

// tuned reports whether the group runs on its kernel.
func (g *group) tuned() bool { return g.wired && program.UseKernels() }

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
