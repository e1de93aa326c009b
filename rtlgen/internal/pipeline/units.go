package pipeline

import (
	"fmt"
	"math/bits"
	"slices"

	"github.com/spikefit/spikefit/internal/sim/circuit"
	"github.com/spikefit/spikefit/internal/sim/schedule"
)

// A unit is a register that has the results of several operations in turn: that
// of a multiplier, of the table, or of one of Threefry's two words.
type unit struct {
	result *signal
	ops    []circuit.Ref // in the order of time
	kept   []*signal     // for results that are read after the next has come

	// A multiplier and the table take their operands in a cycle in which start is 1.
	start    string
	operands []operand
}

type operand struct {
	*signal
	signed bool
}

// findUnits makes the units, and notes for how long each has which result.
func (m *module) findUnits() {
	for i, ops := range m.Multipliers {
		m.addUnit(m.multiplier(i, ops), ops)
	}
	if len(m.Lookups) > 0 {
		address := &signal{"address", max(bits.Len(uint(m.table.Depth-1)), 1)}
		word := &signal{"word", m.Circuit.TableBits}
		m.addUnit(&unit{result: word, ops: m.Lookups, start: "look", operands: []operand{{signal: address}}}, m.Lookups)
	}
	for half, name := range []string{"random_x", "random_y"} {
		u := &unit{result: &signal{name, 32}}
		for i, op := range m.Circuit.Ops {
			if op.Kind == circuit.Random && int(op.N%2) == half && m.Left[i] != schedule.Never {
				u.ops = append(u.ops, circuit.Ref(i))
			}
		}
		slices.SortFunc(u.ops, func(a, b circuit.Ref) int { return m.Left[b] - m.Left[a] })
		m.addUnit(u, m.Draws)
	}
}

// addUnit adds a unit whose result is lost whenever one of starts begins.
func (m *module) addUnit(u *unit, starts []circuit.Ref) {
	m.units = append(m.units, u)
	for _, ref := range u.ops {
		for len(starts) > 0 && m.Left[starts[0]] >= m.Left[ref] {
			starts = starts[1:]
		}
		v := &m.values[ref]
		v.early, v.until, m.unitOf[ref] = u.result, 0, u
		if len(starts) > 0 {
			v.until = m.Left[starts[0]]
		}
	}
}

// multiplier returns one that is just wide enough for some products.
func (m *module) multiplier(number int, products []circuit.Ref) *unit {
	u := &unit{result: &signal{name: fmt.Sprint("product", number)}, ops: products, start: fmt.Sprint("multiply", number)}
	for side, name := range []string{"a", "b"} {
		var factors []circuit.Ref
		for _, ref := range products {
			factors = append(factors, m.operands(ref)[side])
			u.result.bits = max(u.result.bits, m.Circuit.Ops[ref].Bits)
		}
		width, signed := m.common(factors...)
		u.operands = append(u.operands, operand{&signal{fmt.Sprint(name, number), width}, signed})
		u.result.bits = max(u.result.bits, width+1)
	}
	return u
}

// operands returns those of an operation, and of a product the wider first.
func (m *module) operands(ref circuit.Ref) []circuit.Ref {
	ops := m.Circuit.Ops
	args := ops[ref].Operands()
	if ops[ref].Kind == circuit.Mul && ops[args[0]].SignedBits() < ops[args[1]].SignedBits() {
		return []circuit.Ref{args[1], args[0]}
	}
	return args
}

// common returns the narrowest word that holds each of some values.
func (m *module) common(refs ...circuit.Ref) (width int, signed bool) {
	for _, ref := range refs {
		op := &m.Circuit.Ops[ref]
		width, signed = max(width, op.SignedBits()), signed || op.Signed
	}
	if !signed {
		width--
	}
	return width, signed
}

// keepResults gives a register to each result that outlives its time in the unit.
// Results that are not alive together share one, which takes no multiplexer.
func (m *module) keepResults(u *unit) {
	var lastRead []int // by register
	for _, ref := range u.ops {
		v := &m.values[ref]
		if !v.outlives() {
			continue
		}
		i := slices.IndexFunc(lastRead, func(left int) bool { return left >= v.until })
		if i < 0 {
			i, lastRead = len(lastRead), append(lastRead, 0)
			u.kept = append(u.kept, &signal{fmt.Sprintf("%s_kept%d", u.result.name, i), u.result.bits})
		}
		v.late, lastRead[i] = u.kept[i], v.lastRead
		m.keeps[v.until] = append(m.keeps[v.until], v)
	}
}

// action returns Verilog for what a multiplier or the table does with its operands.
func (u *unit) action() string {
	if len(u.operands) == 1 {
		return fmt.Sprintf("words[%s]", u.operands[0].name)
	}
	a, b := u.operands[0], u.operands[1]
	if !a.signed && !b.signed {
		return a.name + " * " + b.name
	}
	return a.asSigned() + " * " + b.asSigned()
}

func (o operand) asSigned() string { return fmt.Sprintf("$signed(%v)", o.vector(o.bits, o.signed)) }
