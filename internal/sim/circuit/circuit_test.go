package circuit_test

import (
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/spikefit/spikefit/internal/sim/circuit"
	"github.com/spikefit/spikefit/internal/sim/circuit/circuittest"
	"github.com/spikefit/spikefit/internal/sim/tape"
)

func power(n int) *big.Int { return new(big.Int).Lsh(big.NewInt(1), uint(n)) }

// limits returns the least and the greatest value of an operation's word.
func limits(op circuit.Op) (low, high *big.Int) {
	low = new(big.Int)
	if op.Signed {
		low.Neg(power(op.Bits - 1))
	}
	high = new(big.Int).Add(low, power(op.Bits))
	return low, high.Sub(high, big.NewInt(1))
}

func choose(condition bool, yes, no *big.Int) *big.Int {
	if condition {
		return yes
	}
	return no
}

// apply computes an operation with operands from its definition.
func apply(op circuit.Op, x []*big.Int, table, clips []int64) *big.Int {
	z, yes := new(big.Int), big.NewInt(1)
	switch op.Kind {
	case circuit.Add:
		return z.Add(x[0], x[1])
	case circuit.Sub:
		return z.Sub(x[0], x[1])
	case circuit.Mul:
		return z.Mul(x[0], x[1])
	case circuit.Left:
		return z.Mul(x[0], power(int(op.N)))
	case circuit.Right:
		return z.Div(x[0], power(int(op.N)))
	case circuit.LeftBy:
		return z.Mul(x[0], power(int(x[1].Int64())))
	case circuit.Low:
		return z.Mod(x[0], power(int(op.N)))
	case circuit.Min:
		return slices.MinFunc(x, (*big.Int).Cmp)
	case circuit.Max:
		return slices.MaxFunc(x, (*big.Int).Cmp)
	case circuit.Less:
		return choose(x[0].Cmp(x[1]) < 0, yes, z)
	case circuit.Equal:
		return choose(x[0].Cmp(x[1]) == 0, yes, z)
	case circuit.Select:
		return choose(x[0].Sign() != 0, x[1], x[2])
	case circuit.Lookup:
		return big.NewInt(table[x[0].Int64()])
	}
	low, high := limits(op)
	z = choose(x[0].Cmp(low) < 0, low, choose(x[0].Cmp(high) > 0, high, x[0]))
	if z.Cmp(x[0]) != 0 && x[1].Sign() != 0 {
		clips[op.N]++
	}
	if op.Kind == circuit.Wrap {
		z = new(big.Int).Sub(x[0], low)
		z.Add(z.Mod(z, power(op.Bits)), low)
	}
	return z
}

// evaluate returns every value of a circuit for one of the lanes, and checks that
// each fits its word.
func evaluate(t *testing.T, c *circuit.Circuit, l *circuit.Lanes, lane int, table, clips []int64) []*big.Int {
	t.Helper()
	columns := map[circuit.Kind][][]int64{
		circuit.State: l.State, circuit.Param: l.Params, circuit.Input: l.Input[:], circuit.Random: l.Random,
	}
	values := make([]*big.Int, len(c.Ops))
	for i, op := range c.Ops {
		switch {
		case op.Kind == circuit.Const:
			values[i] = big.NewInt(op.N)
		case len(op.Args) == 0:
			values[i] = big.NewInt(tape.At(columns[op.Kind][op.N], lane))
		default:
			var x []*big.Int
			for _, arg := range op.Args {
				x = append(x, values[arg])
			}
			values[i] = apply(op, x, table, clips)
		}
		if low, high := limits(op); values[i].Cmp(low) < 0 || values[i].Cmp(high) > 0 {
			t.Fatalf("operation %d, %+v, has the value %v", i, op, values[i])
		}
	}
	return values
}

func TestMachinesEqualBigIntegers(t *testing.T) {
	for seed := range uint64(200) {
		r, widest := rand.New(rand.NewPCG(seed, 1)), []int{40, 64, 64, 65, circuit.MaxBits}[seed%5]
		c := circuittest.Random(r, 60, widest)
		table := circuittest.Column(r, circuittest.TableDepth, c.TableBits, false)
		l := circuittest.Lanes(r, c, 1+r.IntN(40))
		if len(l.Params) > 0 {
			l.Params[0] = l.Params[0][:1] // one value for all
		}
		want, clips := make([][]int64, len(c.State)+1), make([]int64, len(c.Counters))
		for lane := range l.State[0] {
			values := evaluate(t, c, l, lane, table, clips)
			for i, ref := range append(slices.Clone(c.Next), c.Fires) {
				want[i] = append(want[i], values[ref].Int64())
			}
		}
		for name, m := range map[string]*circuit.Machine{"fast": circuit.NewMachine(c, table), "plain": circuit.NewPlainMachine(c, table)} {
			lanes := *l
			lanes.State = nil
			for _, column := range l.State {
				lanes.State = append(lanes.State, slices.Clone(column))
			}
			fires := m.Step(&lanes)
			if got := append(lanes.State, fires); !slices.EqualFunc(got, want, slices.Equal) || !slices.Equal(m.Clips, clips) {
				t.Fatalf("seed %d, %s machine: got %v with clips %v, want %v with %v", seed, name, got, m.Clips, want, clips)
			}
		}
	}
}

// The builder folds and drops operations by their intervals. Narrow words and small
// constants make it do so often, and what it returns must still have the value that
// was asked for.
func TestBuilderKeepsValues(t *testing.T) {
	for seed := range uint64(1000) {
		r := rand.New(rand.NewPCG(seed, 2))
		ports := circuit.Circuit{State: []circuit.Port{{Bits: 1}, {Bits: 1, Signed: true}, {Bits: 3}, {Bits: 3, Signed: true}}}
		b, l := circuit.NewBuilder(ports), circuittest.Lanes(r, &circuit.Circuit{State: ports.State, InputBits: 1}, 1)
		var refs []circuit.Ref
		var want []*big.Int
		for i := range ports.State {
			n := r.Int64N(7) - 3
			refs, want = append(refs, b.State(i), b.Const(n)), append(want, big.NewInt(l.State[i][0]), big.NewInt(n))
		}
		for range 20 {
			i, j, k, n := r.IntN(len(refs)), r.IntN(len(refs)), r.IntN(len(refs)), 1+r.IntN(4)
			x, y := refs[i], refs[j]
			op := circuit.Op{Kind: circuit.Add + circuit.Kind(r.IntN(int(circuit.Wrap-circuit.Add)+1)), N: int64(n), Bits: n, Signed: k%2 == 0}
			fit := func() circuit.Ref { return b.Fit(op.Kind, x, n, op.Signed, y, n) }
			build := map[circuit.Kind]func() circuit.Ref{
				circuit.Add: func() circuit.Ref { return b.Add(x, y) }, circuit.Sub: func() circuit.Ref { return b.Sub(x, y) },
				circuit.Mul: func() circuit.Ref { return b.Mul(x, y) }, circuit.Low: func() circuit.Ref { return b.Low(x, n) },
				circuit.Left: func() circuit.Ref { return b.Shift(x, n) }, circuit.Right: func() circuit.Ref { return b.Shift(x, -n) },
				circuit.Min: func() circuit.Ref { return b.Min(x, y) }, circuit.Max: func() circuit.Ref { return b.Max(x, y) },
				circuit.Less: func() circuit.Ref { return b.Less(x, y) }, circuit.Equal: func() circuit.Ref { return b.Equal(x, y) },
				circuit.Select: func() circuit.Ref { return b.Select(x, y, refs[k]) }, circuit.Saturate: fit, circuit.Wrap: fit,
			}[op.Kind]
			if build != nil {
				operands := []*big.Int{want[i], want[j], want[k]}
				if op.Kind != circuit.Select {
					operands = operands[:2]
				}
				refs, want = append(refs, build()), append(want, apply(op, operands, nil, make([]int64, n+1)))
			}
		}
		c := b.Finish(refs, refs[0])
		values := evaluate(t, c, l, 0, nil, make([]int64, 5))
		for i, ref := range c.Next {
			if values[ref].Cmp(want[i]) != 0 {
				t.Fatalf("seed %d: value %d is %v, want %v", seed, i, values[ref], want[i])
			}
		}
	}
}

func TestFinishDropsWhatNoResultNeeds(t *testing.T) {
	b := circuit.NewBuilder(circuit.Circuit{State: []circuit.Port{{Name: "v", Bits: 8}}})
	v := b.State(0)
	b.Mul(v, b.Random(5))
	if c := b.Finish([]circuit.Ref{v}, b.Less(v, b.Random(2))); len(c.Ops) != 3 || c.Draws() != 2 {
		t.Errorf("got %d draws and the operations %+v; want 2, and v < random word 2 alone", c.Draws(), c.Ops)
	}
}
