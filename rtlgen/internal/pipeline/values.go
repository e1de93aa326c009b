package pipeline

import (
	"fmt"

	"github.com/spikefit/spikefit/internal/sim/circuit"
)

// A value says where the result of an operation is in each cycle: in early while
// at least until cycles are left, and in late after that.
type value struct {
	early, late *signal
	until       int

	readEarly bool
	lastRead  int // the least cycles left at a read
}

func (v *value) outlives() bool { return v.lastRead < v.until }

// locate finds a place for every value. One that logic of its own computes has a
// register of its own, if it outlives its cycle: an FPGA has one behind each bit
// of logic anyway, and sharing it would take a multiplexer.
func (m *module) locate() {
	m.values = make([]value, len(m.Circuit.Ops))
	for i, op := range m.Circuit.Ops {
		v := &m.values[i]
		v.lastRead = m.Least()
		switch op.Kind {
		case circuit.State:
			v.early = field("state", m.Circuit.State[op.N])
		case circuit.Param:
			v.early = field("param", m.Circuit.Params[op.N])
		case circuit.Input:
			v.early = &signal{[]string{"input_ex", "input_in"}[op.N], op.Bits}
		default:
			v.early, v.late, v.until = &signal{fmt.Sprint("t", i), op.Bits}, &signal{fmt.Sprint("r", i), op.Bits}, m.Left[i]
		}
	}
	m.findUnits()
	for left, ops := range m.cycles {
		for _, ref := range ops {
			for _, operand := range m.Circuit.Ops[ref].Operands() {
				m.noteRead(operand, left)
			}
		}
	}
	for _, ref := range append([]circuit.Ref{m.Circuit.Fires}, m.Circuit.Next...) {
		m.noteRead(ref, 0)
	}
	for _, u := range m.units {
		m.keepResults(u)
	}
}

// field returns the wire of a port. The prefix keeps its name from being a
// keyword or that of another signal.
func field(prefix string, p circuit.Port) *signal { return &signal{prefix + "_" + p.Name, p.Bits} }

func (m *module) noteRead(ref circuit.Ref, left int) {
	if op := &m.Circuit.Ops[ref]; picksBits(op) {
		m.noteRead(op.Args[0], left)
		return
	}
	v := &m.values[ref]
	v.readEarly, v.lastRead = v.readEarly || left >= v.until, min(v.lastRead, left)
}

func picksBits(op *circuit.Op) bool {
	return op.Kind == circuit.Left || op.Kind == circuit.Right || op.Kind == circuit.Low || op.Kind == circuit.Wrap
}

// read returns the bits of a value in a cycle.
func (m *module) read(ref circuit.Ref, left int) vector {
	op, v := &m.Circuit.Ops[ref], &m.values[ref]
	switch {
	case op.Kind == circuit.Const:
		return constant(op.N)
	case op.Kind == circuit.Left:
		return m.read(op.Args[0], left).slice(-int(op.N), op.Bits).fit(op.Bits, op.Signed)
	case op.Kind == circuit.Right:
		return m.read(op.Args[0], left).slice(int(op.N), op.Bits).fit(op.Bits, op.Signed)
	case picksBits(op):
		return m.read(op.Args[0], left).fit(op.Bits, op.Signed)
	case left < v.until:
		return v.late.vector(op.Bits, op.Signed)
	}
	return v.early.vector(op.Bits, op.Signed)
}
