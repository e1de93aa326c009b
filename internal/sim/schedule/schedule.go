// Package schedule says in which clock cycle hardware does each operation of a
// neuron's circuit, and so how many cycles a neuron takes at least.
//
// The operations share some multipliers, one port of the table and one Threefry
// unit. Every other operation has logic of its own, and a few of those follow
// one another within a cycle.
//
// All is timed from the neuron's last cycle, and happens as late as it can. So a
// neuron that is given more cycles just waits at its start, and Poisson input,
// which takes long to draw, is needed as late as possible.
package schedule

import (
	"math/bits"

	"github.com/spikefit/spikefit/internal/sim/circuit"
)

// When the operands of a circuit are there, in cycles from the neuron's first.
// spikefit_update.v keeps these times.
const (
	wordsReady   = 1              // the state and the parameters
	inputsReady  = 3              // without Poisson input
	poissonReady = drawCycles + 1 // with it, and one more for each bit of the table's length
)

// drawCycles is how long Threefry takes.
const drawCycles = 13

// A Schedule places the operations of a circuit in time.
type Schedule struct {
	Circuit *circuit.Circuit

	// Left has for each operation how many of the neuron's cycles follow the one in
	// which it reads its operands. For a random word, that is the cycle in which its
	// draw starts. It is [Never] for one that takes no logic.
	Left []int

	// The shared units, each with its operations in the order of time. A unit's
	// result stays until the end of the cycle in which its next operation starts.
	Multipliers [][]circuit.Ref // no more than are of use; a product takes a cycle
	Lookups     []circuit.Ref   // a word takes a cycle
	Draws       []circuit.Ref   // one random word of each draw

	// InputCycles is for how many of a neuron's last cycles its inputs must be there.
	InputCycles int

	least int
}

// Never is the time of constants, ports, operations that only pick bits, and
// those that only serve the counters of clipped values.
const Never = -1

// New schedules a circuit onto at most so many multipliers, and at least one.
// More of them never make it slower, with Poisson input or without.
func New(c *circuit.Circuit, multipliers int) *Schedule {
	g := newGraph(c)
	best, crowded := g.place(1)
	// A greedy choice can turn out worse with more room, so each count is tried.
	for n := 2; n <= multipliers && crowded; n++ {
		var s *Schedule
		if s, crowded = g.place(n); s.beats(best) {
			best = s
		}
	}
	return best
}

func (s *Schedule) beats(t *Schedule) bool {
	return s.least <= t.least && s.InputCycles <= t.InputCycles && s.least+s.InputCycles < t.least+t.InputCycles
}

// Least returns the fewest cycles that a neuron without Poisson input can take.
func (s *Schedule) Least() int { return s.least }

// LeastWithPoisson returns the fewest cycles in all for a neuron whose Poisson
// table has so many thresholds. With none it is [Schedule.Least].
func (s *Schedule) LeastWithPoisson(thresholds int) int {
	if thresholds == 0 {
		return s.least
	}
	return max(s.least, poissonReady+bits.Len(uint(thresholds))+s.InputCycles)
}
