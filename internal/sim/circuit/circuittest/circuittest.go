// Package circuittest draws random circuits, and words to try them on.
package circuittest

import (
	"math/rand/v2"

	"github.com/spikefit/spikefit/internal/sim/circuit"
)

// TableDepth is the number of words in the table of a random circuit.
const TableDepth = 1 << addressBits

const addressBits = 5

// names are keywords of Verilog or C, or names that a module has a use for.
var names = []string{"reg", "wire", "int", "left", "t1", "state", "ex", "product0"}

// A drawer adds random operations to a circuit.
type drawer struct {
	*circuit.Builder
	r      *rand.Rand
	widest int
	values []circuit.Ref
	unread map[circuit.Ref]bool
}

// Random returns a circuit that was asked for so many operations of every kind,
// with values of up to widest bits with the sign. That must be 40 or more.
func Random(r *rand.Rand, ops, widest int) *circuit.Circuit {
	most := min(widest-2, 63)
	ports := func(n int) (ports []circuit.Port) {
		for _, i := range r.Perm(len(names))[:n] {
			ports = append(ports, circuit.Port{Name: names[i], Bits: 1 + r.IntN(most), Signed: r.IntN(2) == 0})
		}
		return ports
	}
	c := circuit.Circuit{
		State: ports(1 + r.IntN(5)), Params: ports(r.IntN(5)),
		InputBits: 1 + r.IntN(32), TableBits: 1 + r.IntN(32), Counters: []string{"one", "other"},
	}
	d := &drawer{Builder: circuit.NewBuilder(c), r: r, widest: widest, unread: map[circuit.Ref]bool{}}
	for i := range c.State {
		d.keep(d.State(i))
	}
	for i := range c.Params {
		d.keep(d.Param(i))
	}
	for range ops {
		d.keep(d.operation())
	}
	return d.finish(c.State)
}

func (d *drawer) keep(ref circuit.Ref) { d.values, d.unread[ref] = append(d.values, ref), true }

// operand returns a value of at most so many bits, and more often a recent one.
func (d *drawer) operand(bits int) circuit.Ref {
	ref := d.values[len(d.values)-1-d.r.IntN(1+d.r.IntN(len(d.values)))]
	d.unread[ref] = false
	return d.Shift(ref, min(bits-d.Bits(ref), 0))
}

func (d *drawer) operation() circuit.Ref {
	r := d.r
	x, n := func() circuit.Ref { return d.operand(d.widest - 1) }, 2+r.IntN(d.widest-3)
	kinds := []func() circuit.Ref{
		func() circuit.Ref { return d.Const(Word(r, min(n, 64), true)) },
		func() circuit.Ref { return d.Const(r.Int64N(4) - 1) },
		func() circuit.Ref { return d.Input(r.IntN(2)) },
		func() circuit.Ref { return d.Random(r.IntN(8)) },
		func() circuit.Ref { return d.Add(x(), x()) },
		func() circuit.Ref { return d.Sub(x(), x()) },
		func() circuit.Ref { return d.Mul(d.operand(n), d.operand(d.widest-n)) },
		func() circuit.Ref { return d.Mul(d.operand(min(32, d.widest/2)), d.operand(min(32, d.widest/2))) },
		func() circuit.Ref { return d.Shift(d.operand(d.widest-n), n) },
		func() circuit.Ref { return d.Shift(x(), -r.IntN(n)) },
		func() circuit.Ref { return d.LeftBy(d.operand(d.widest-31), d.Low(x(), 1+r.IntN(5))) },
		func() circuit.Ref { return d.Low(x(), n-1) },
		func() circuit.Ref { return d.Min(d.operand(n), d.operand(n)) },
		func() circuit.Ref { return d.Max(d.operand(n), d.operand(n)) },
		func() circuit.Ref { return d.Less(d.operand(n), d.operand(n)) },
		func() circuit.Ref { return d.Equal(d.operand(3), d.operand(n%4+2)) },
		func() circuit.Ref { return d.Select(d.operand(2+n%3), x(), x()) },
		func() circuit.Ref { return d.Lookup(d.Low(x(), addressBits)) },
		func() circuit.Ref { return d.Fit(circuit.Saturate, x(), min(n-1, 63), r.IntN(2) == 0, x(), r.IntN(2)) },
		func() circuit.Ref { return d.Fit(circuit.Wrap, x(), min(n-1, 63), r.IntN(2) == 0, x(), r.IntN(2)) },
	}
	return kinds[r.IntN(len(kinds))]()
}

// finish adds each value that nothing reads into a field of the state, with all
// of its bits, so that a fault in any operation can show.
func (d *drawer) finish(state []circuit.Port) *circuit.Circuit {
	fires := d.Less(d.operand(8), d.operand(8))
	next := make([]circuit.Ref, len(state))
	for i := range next {
		next[i] = d.Const(0)
	}
	for n, ref := range d.values {
		i := n % len(state)
		for from, bits := 0, state[i].Bits; d.unread[ref] && from < d.Bits(ref); from += max(bits, 16) {
			next[i] = d.Low(d.Add(next[i], d.Low(d.Shift(ref, -from), bits)), bits)
		}
		d.unread[ref] = false
	}
	for i, p := range state {
		next[i] = d.Fit(circuit.Wrap, next[i], p.Bits, p.Signed, d.Const(0), 0)
	}
	return d.Finish(next, fires)
}

// Word returns a value of so many bits. Every other one lies next to 0 or to an
// end of the range.
func Word(r *rand.Rand, bits int, signed bool) int64 {
	raw := r.Uint64()
	if r.IntN(2) == 0 {
		raw = r.Uint64N(2)<<(bits-1) + r.Uint64N(4) - 2
	}
	if raw <<= 64 - bits; signed {
		return int64(raw) >> (64 - bits)
	}
	return int64(raw >> (64 - bits))
}

// Column returns n values of [Word].
func Column(r *rand.Rand, n, bits int, signed bool) []int64 {
	column := make([]int64, n)
	for i := range column {
		column[i] = Word(r, bits, signed)
	}
	return column
}

// Lanes returns n neurons for a circuit, with every field drawn by [Word].
func Lanes(r *rand.Rand, c *circuit.Circuit, n int) *circuit.Lanes {
	l := &circuit.Lanes{Input: [2][]int64{Column(r, n, c.InputBits, false), Column(r, n, c.InputBits, false)}}
	for _, p := range c.State {
		l.State = append(l.State, Column(r, n, p.Bits, p.Signed))
	}
	for _, p := range c.Params {
		l.Params = append(l.Params, Column(r, n, p.Bits, p.Signed))
	}
	for range 2 * c.Draws() {
		l.Random = append(l.Random, Column(r, n, 32, false))
	}
	return l
}
