package datapath

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/spikefit/spikefit/hw/memory"
	"github.com/spikefit/spikefit/internal/sim/circuit"
	"github.com/spikefit/spikefit/internal/sim/program"
)

// Lower returns the circuit of a program, for the fields of a core's state and
// params words and the fraction bits of its ring slots. Its error names a term that
// is too wide, or a number that is not finite.
func (a Arithmetic) Lower(p *program.Program, state, params []memory.Field, weightFraction [2]int) (*circuit.Circuit, error) {
	var l *lowering
	for pass, roundings := 0, math.MaxInt; pass == 0 || pass == 1 && l.rounded > 0; pass, roundings = pass+1, l.rounded {
		// The shares of the random bits depend on their number, which the first pass counts.
		l = &lowering{Arithmetic: a, p: p, state: state, params: params, weightFraction: weightFraction, roundings: roundings}
		if l.run(); l.err != nil {
			return nil, l.err
		}
	}
	return l.circuit, nil
}

// A lowering turns one program into a circuit.
type lowering struct {
	Arithmetic
	p              *program.Program
	state, params  []memory.Field
	weightFraction [2]int

	b                  *circuit.Builder
	sums               map[program.Ref]sum
	floors             map[floorKey]term
	counters           []string
	rounded, roundings int // the stochastic ones so far, and in all
	circuit            *circuit.Circuit
	err                error
}

// A term is the number ref / 2^frac, or its negative.
type term struct {
	ref      circuit.Ref
	frac     int
	negative bool
}

// A sum is an exact value whose terms are not yet added, so that those which are
// finer than its result can lose their low bits first.
type sum []term

type floorKey struct {
	ref  program.Ref
	frac int
}

// all stands for any number of fraction bits.
const all = math.MaxInt32

func ports(fields []memory.Field) (ports []circuit.Port) {
	for _, f := range fields {
		ports = append(ports, circuit.Port{Name: f.Name, Bits: f.Width, Signed: f.Format.Signed})
	}
	return ports
}

func (l *lowering) run() {
	blank := circuit.Circuit{State: ports(l.state), Params: ports(l.params), InputBits: l.RingBits}
	if UsesExp(l.p) {
		blank.TableBits = expBaseBits + expSlopeBits
	}
	l.b, l.sums, l.floors = circuit.NewBuilder(blank), map[program.Ref]sum{}, map[floorKey]term{}
	for i, op := range l.p.Step {
		if op.Into != nil {
			l.exact(program.Ref(i)) // roundings take their random bits in the order of the lines
		}
	}
	var next []circuit.Ref
	for k, v := range l.p.State {
		next = append(next, l.align(l.floor(v.Next, all), l.state[k].Format.Frac))
	}
	l.circuit = l.b.Finish(next, l.truth(l.p.Fires))
	l.circuit.Counters = l.counters
}

// check notes the first operation that cannot be built.
func (l *lowering) check(ref program.Ref) {
	if widest := l.b.Widest(); widest > circuit.MaxBits {
		l.fail(ref, "on this chip the term needs %d bits, and the limit is %d; store a part of it in a temporary that has a format, "+
			"or bring the fraction bits of state.voltage (%v), state.current (%v) and the weights closer", widest, circuit.MaxBits, l.Voltage, l.Current)
	}
}

func (l *lowering) fail(ref program.Ref, format string, args ...any) {
	at := l.p.Step[ref].At
	at.Err = fmt.Errorf(format, args...)
	l.err = cmp.Or[error](l.err, &at)
}

// exact returns the value of an operation, with nothing rounded off.
func (l *lowering) exact(ref program.Ref) sum {
	s, known := l.sums[ref]
	if !known && l.err == nil {
		const mostTerms = 16
		if s = l.compute(ref); len(s) > mostTerms {
			s = sum{l.add(s)}
		}
		l.sums[ref] = s
		l.check(ref)
	}
	return s
}

func (l *lowering) compute(ref program.Ref) sum {
	op := &l.p.Step[ref]
	switch op.Kind {
	case program.Number:
		return l.number(ref, op.Value)
	case program.Stored:
		return sum{{ref: l.b.Param(op.N), frac: l.params[op.N].Format.Frac}}
	case program.State:
		return sum{{ref: l.b.State(op.N), frac: l.state[op.N].Format.Frac}}
	case program.Input:
		return sum{{ref: l.b.Input(op.N), frac: l.weightFraction[op.N]}}
	case program.Add:
		return slices.Concat(l.exact(op.Args[0]), l.exact(op.Args[1]))
	case program.Sub:
		return slices.Concat(l.exact(op.Args[0]), l.exact(op.Args[1]).times(-1))
	case program.Mul:
		return l.multiply(op.Args[0], op.Args[1])
	case program.Min, program.Max, program.Select:
		return sum{l.choose(op, all)}
	case program.Less, program.AtMost, program.Equal:
		return sum{{ref: l.compare(op)}}
	case program.Div:
		return l.product(l.floor(op.Args[0], all), l.add(l.number(ref, 1/l.p.Step[op.Args[1]].Value)))
	case program.Floor:
		if dividend, divisor, ok := shortQuotient(l.p.Step, op.Args[0]); ok {
			return sum{l.quotient(ref, dividend, divisor)}
		}
		return sum{l.floor(op.Args[0], 0)}
	case program.Exp:
		return sum{l.exp(op.Args[0])}
	case program.Rounded:
		return sum{l.round(l.floor(op.Args[0], all), op.Into, true)}
	default:
		return sum{l.store(op)}
	}
}

// times returns s times a power of two, or the negative of one.
func (s sum) times(x float64) sum {
	_, exponent := math.Frexp(x)
	s = slices.Clone(s)
	for i := range s {
		s[i].frac, s[i].negative = s[i].frac-(exponent-1), s[i].negative != (x < 0)
	}
	return s
}

func (l *lowering) multiply(x, y program.Ref) sum {
	for range 2 {
		x, y = y, x
		if fraction, _ := math.Frexp(l.p.Step[x].Value); l.p.Step[x].Kind == program.Number && math.Abs(fraction) == 0.5 {
			return l.exact(y).times(l.p.Step[x].Value)
		}
	}
	return l.product(l.floor(x, all), l.floor(y, all))
}

func (l *lowering) product(a, b term) sum {
	return sum{{ref: l.b.Mul(a.ref, b.ref), frac: a.frac + b.frac}}
}

// align returns a term that is not negative with frac fraction bits, rounded down.
func (l *lowering) align(t term, frac int) circuit.Ref {
	const farthest = 4 * circuit.MaxBits // is too wide anyway, unless the term is 0
	return l.b.Shift(t.ref, min(frac-t.frac, farthest))
}

// add returns a sum as one term that is not negative.
func (l *lowering) add(s sum) term {
	if len(s) == 0 {
		return term{ref: l.b.Const(0), frac: -all}
	}
	total := term{ref: l.b.Const(0), frac: slices.MaxFunc(s, func(a, b term) int { return a.frac - b.frac }).frac}
	first := max(slices.IndexFunc(s, func(t term) bool { return !t.negative }), 0)
	for _, t := range slices.Concat(s[first:first+1], s[:first], s[first+1:]) {
		if t.negative {
			total.ref = l.b.Sub(total.ref, l.align(t, total.frac))
		} else {
			total.ref = l.b.Add(total.ref, l.align(t, total.frac))
		}
	}
	return total
}

// floor returns the value of an operation, rounded down to at most frac fraction bits.
func (l *lowering) floor(ref program.Ref, frac int) term {
	t, known := l.floors[floorKey{ref, frac}]
	if known {
		return t
	}
	if op := &l.p.Step[ref]; frac != all && (op.Kind == program.Min || op.Kind == program.Max || op.Kind == program.Select) {
		t = l.choose(op, frac)
	} else {
		s, isFine := l.exact(ref), func(t term) bool { return t.frac > frac }
		if first := slices.IndexFunc(s, isFine); first >= 0 {
			fine := l.add(slices.DeleteFunc(slices.Clone(s), func(t term) bool { return !isFine(t) }))
			s = slices.Insert(slices.DeleteFunc(slices.Clone(s), isFine), first, term{ref: l.align(fine, frac), frac: frac})
		}
		t = l.add(s)
	}
	l.floors[floorKey{ref, frac}] = t
	l.check(ref)
	return t
}

// both returns two values, each rounded down to at most frac fraction bits, with the same binary point.
func (l *lowering) both(x, y program.Ref, frac int) (a, b circuit.Ref, common int) {
	s, t := l.floor(x, frac), l.floor(y, frac)
	common = max(s.frac, t.frac)
	return l.align(s, common), l.align(t, common), common
}

// choose returns a minimum, a maximum or a selection. These commute with rounding down.
func (l *lowering) choose(op *program.Op, frac int) term {
	args := op.Args[len(op.Args)-2:]
	a, b, frac := l.both(args[0], args[1], frac)
	switch op.Kind {
	case program.Min:
		return term{ref: l.b.Min(a, b), frac: frac}
	case program.Max:
		return term{ref: l.b.Max(a, b), frac: frac}
	}
	return term{ref: l.b.Select(l.truth(op.Args[0]), a, b), frac: frac}
}

func (l *lowering) truth(ref program.Ref) circuit.Ref { return l.align(l.floor(ref, all), 0) }

func (l *lowering) compare(op *program.Op) circuit.Ref {
	a, b, _ := l.both(op.Args[0], op.Args[1], all)
	switch op.Kind {
	case program.Less:
		return l.b.Less(a, b)
	case program.AtMost:
		return l.b.Sub(l.b.Const(1), l.b.Less(b, a))
	}
	return l.b.Equal(a, b)
}
