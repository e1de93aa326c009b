package pipeline

import (
	"fmt"
	"slices"

	"github.com/spikefit/spikefit/internal/sim/circuit"
)

// logic returns the expression of an operation that has logic of its own. Every
// operand is brought to its width by hand, so Verilog's rules for widths and signs
// decide nothing.
func (m *module) logic(ref circuit.Ref) string {
	op := &m.Circuit.Ops[ref]
	arg := func(i int) vector { return m.read(op.Args[i], m.Left[ref]) }
	sized := func(i int) string { return arg(i).low(op.Bits) }
	whole := func(i int) string { return arg(i).low(m.Circuit.Ops[op.Args[i]].Bits) }
	compare := func(relation string) string {
		width, signed := m.common(op.Args...)
		if signed && relation != "==" {
			return fmt.Sprintf("$signed(%s) %s $signed(%s)", arg(0).low(width), relation, arg(1).low(width))
		}
		return fmt.Sprintf("%s %s %s", arg(0).low(width), relation, arg(1).low(width))
	}
	switch op.Kind {
	case circuit.Add:
		return sized(0) + " + " + sized(1)
	case circuit.Sub:
		return sized(0) + " - " + sized(1)
	case circuit.LeftBy:
		return sized(0) + " << " + whole(1)
	case circuit.Less:
		return compare("<")
	case circuit.Equal:
		return compare("==")
	case circuit.Min:
		return choice(compare("<"), sized(0), sized(1))
	case circuit.Max:
		return choice(compare(">"), sized(0), sized(1))
	case circuit.Select:
		if m.Circuit.Ops[op.Args[0]].Bits == 1 {
			return choice(whole(0), sized(1), sized(2))
		}
		return choice("|"+whole(0), sized(1), sized(2))
	case circuit.Saturate:
		return saturate(arg(0), op.Bits, op.Signed)
	}
	panic(fmt.Sprintf("pipeline: operations of kind %d have no logic", op.Kind))
}

func choice(condition, yes, no string) string { return condition + " ? " + yes + " : " + no }

// saturate returns the expression that clamps x to a word.
func saturate(x vector, bits int, signed bool) string {
	digits, fill, least := bits, constant(0), constant(0)
	if signed {
		digits, fill, least = bits-1, x.sign(), constant(-1<<(bits-1))
	}
	greatest := constant(1<<digits - 1)
	excess := x.slice(digits, max(len(x)-digits, 1))
	limit := greatest.low(bits)
	if x.sign()[0] != (bit{}) {
		limit = choice(x.sign().String(), least.low(bits), limit)
	}
	return choice(fmt.Sprintf("%v == %s", excess, fill.low(len(excess))), x.low(bits), limit)
}

// start returns the statement that hands an operation to its unit.
func (m *module) start(u *unit, ref circuit.Ref) string {
	targets, sources := []string{u.start}, []string{"1'b1"}
	for i, arg := range m.operands(ref) {
		targets = append(targets, u.operands[i].name)
		sources = append(sources, m.read(arg, m.Left[ref]).low(u.operands[i].bits))
	}
	return fmt.Sprintf("%s = %s;", concatenation(targets), concatenation(sources))
}

// word returns the concatenation of the fields of a word.
func word(prefix string, ports []circuit.Port) string {
	var names []string
	for _, p := range slices.Backward(ports) {
		if p.Bits > 0 {
			names = append(names, field(prefix, p).name)
		}
	}
	return concatenation(names)
}
