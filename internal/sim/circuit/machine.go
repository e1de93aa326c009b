package circuit

import (
	"slices"

	"github.com/spikefit/spikefit/internal/sim/tape"
)

// Lanes are up to [tape.Block] neurons. A column has a value for each of them; one
// of Params may have one value for all.
type Lanes struct {
	State  [][]int64 // by field; Step updates them
	Params [][]int64
	Input  [2][]int64
	Random [][]int64 // two columns for each of the circuit's draws
}

// A Machine interprets a circuit. It is not safe for concurrent use.
type Machine struct {
	// Clips has the circuit's counters.
	Clips []int64

	c       *Circuit
	sources []int // the operations that read the lanes
	run     interface {
		Set(source int, values []int64)
		Run(n int)
		Result(i int) []int64
	}
}

// NewMachine returns a machine that looks words up in table. It computes in
// vectors if every value fits 64 bits, and else as [NewPlainMachine] does.
func NewMachine(c *Circuit, table []int64) *Machine {
	if slices.ContainsFunc(c.Ops, func(op Op) bool { return op.SignedBits() > 64 || op.Kind == Low && op.N > 63 }) {
		return NewPlainMachine(c, table)
	}
	m := newMachine(c)
	m.run = newVectorTape(c, table, m.Clips)
	return m
}

// NewPlainMachine returns a machine that computes one value at a time, in 128
// bits. It defines the arithmetic.
func NewPlainMachine(c *Circuit, table []int64) *Machine {
	m := newMachine(c)
	m.run = newPlainTape(c, table, m.Clips)
	return m
}

func newMachine(c *Circuit) *Machine {
	m := &Machine{c: c, Clips: make([]int64, len(c.Counters))}
	for i, op := range c.Ops {
		if op.Kind != Const && len(op.Args) == 0 {
			m.sources = append(m.sources, i)
		}
	}
	return m
}

// Step takes the lanes through a step. The result says for each whether it
// fires, and is valid until the next call.
func (m *Machine) Step(l *Lanes) (fires []int64) {
	for _, i := range m.sources {
		switch op := &m.c.Ops[i]; op.Kind {
		case State:
			m.run.Set(i, l.State[op.N])
		case Param:
			m.run.Set(i, l.Params[op.N])
		case Input:
			m.run.Set(i, l.Input[op.N])
		default:
			m.run.Set(i, l.Random[op.N])
		}
	}
	m.run.Run(len(l.State[0]))
	for i, column := range l.State {
		copy(column, m.run.Result(i))
	}
	return m.run.Result(len(l.State))
}

// newTape returns a tape with the instruction that do gives for each operation.
// Its results are the new state, and then whether the neuron fires.
func newTape[T any](c *Circuit, number func(int64) T, do func(op *Op) func(dst, a, b, c []T)) *tape.Tape[T] {
	instructions := make([]tape.Instruction[T], len(c.Ops))
	for i := range c.Ops {
		if op := &c.Ops[i]; len(op.Args) > 0 {
			instructions[i] = tape.Instruction[T]{Do: do(op), Args: indices(op.Args)}
		}
	}
	t := tape.New(instructions, append(indices(c.Next), int(c.Fires)))
	for i, op := range c.Ops {
		if op.Kind == Const {
			t.Set(i, []T{number(op.N)})
		}
	}
	return t
}

func indices(refs []Ref) []int {
	out := make([]int, len(refs))
	for i, ref := range refs {
		out[i] = int(ref)
	}
	return out
}
