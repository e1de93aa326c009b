package schedule_test

import (
	"fmt"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/spikefit/spikefit/internal/sim/circuit"
	"github.com/spikefit/spikefit/internal/sim/circuit/circuittest"
	"github.com/spikefit/spikefit/internal/sim/schedule"
)

// neuron returns a circuit whose one field becomes what next makes of it.
func neuron(next func(b *circuit.Builder, v circuit.Ref) circuit.Ref) *circuit.Circuit {
	b := circuit.NewBuilder(circuit.Circuit{
		State: []circuit.Port{{Name: "v", Bits: 16}}, Params: slices.Repeat([]circuit.Port{{Name: "k", Bits: 16}}, 4),
		InputBits: 16, TableBits: 16, Counters: []string{"v"},
	})
	return b.Finish([]circuit.Ref{b.Low(next(b, b.State(0)), 16)}, b.Const(0))
}

func TestCyclesCountedByHand(t *testing.T) {
	type ref = circuit.Ref
	fourProducts := func(b *circuit.Builder, v ref) ref {
		product := func(i int) ref { return b.Mul(v, b.Param(i)) }
		return b.Add(b.Add(product(0), product(1)), b.Add(product(2), product(3)))
	}
	chain := func(n int, link func(b *circuit.Builder, v ref, i int) ref) func(*circuit.Builder, ref) ref {
		return func(b *circuit.Builder, v ref) ref {
			for i := range n {
				v = b.Low(link(b, v, i), 16)
			}
			return v
		}
	}
	square := func(b *circuit.Builder, v ref, _ int) ref { return b.Mul(v, v) }
	tests := []struct {
		name        string
		next        func(b *circuit.Builder, v ref) ref
		multipliers int

		least, withPoisson, used int // the Poisson table has 7 thresholds, so inputs are there in cycle 17
	}{
		{"nothing but reading the ring", func(_ *circuit.Builder, v ref) ref { return v }, 1, 4, 18, 0},
		{"read, four products and their sum", fourProducts, 1, 6, 18, 1},
		{"the same in two cycles", fourProducts, 2, 4, 18, 2},
		{"a third multiplier gains nothing", fourProducts, 3, 4, 18, 2},
		{"read, five products in a row and write", chain(5, square), 4, 7, 18, 1},
		{"the same from the input", func(b *circuit.Builder, _ ref) ref { return chain(5, square)(b, b.Input(1)) }, 1, 9, 23, 1},
		{"three sums in a cycle, and two in the last", chain(11, func(b *circuit.Builder, v ref, _ int) ref { return b.Add(v, b.Param(0)) }), 1, 5, 18, 0},
		{"six gates in a cycle, and five in the last", chain(23, func(b *circuit.Builder, v ref, _ int) ref { return b.Sub(b.Const(1), b.Low(v, 1)) }), 1, 5, 18, 0},
		{"read, four lookups in a row and write", chain(4, func(b *circuit.Builder, v ref, _ int) ref { return b.Lookup(v) }), 1, 6, 18, 0},
		{"both words of one draw", func(b *circuit.Builder, _ ref) ref { return b.Add(b.Random(0), b.Random(1)) }, 1, 14, 18, 0},
		{"two draws", func(b *circuit.Builder, _ ref) ref { return b.Add(b.Random(0), b.Random(7)) }, 1, 27, 27, 0},
		{"what only decides whether a clip counts is left out", func(b *circuit.Builder, v ref) ref {
			return b.Fit(circuit.Saturate, v, 8, false, chain(9, square)(b, v), 0)
		}, 1, 4, 18, 0},
	}
	for _, tt := range tests {
		s := schedule.New(neuron(tt.next), tt.multipliers)
		if s.Least() != tt.least || s.LeastWithPoisson(0) != tt.least || s.LeastWithPoisson(7) != tt.withPoisson || len(s.Multipliers) != tt.used {
			t.Errorf("%s: %d cycles, %d with Poisson input, on %d multipliers; want %d, %d and %d",
				tt.name, s.Least(), s.LeastWithPoisson(7), len(s.Multipliers), tt.least, tt.withPoisson, tt.used)
		}
	}
}

// ready returns the most cycles that are left when a value can be read.
func ready(s *schedule.Schedule, ref circuit.Ref) int {
	switch op := s.Circuit.Ops[ref]; op.Kind {
	case circuit.Const:
		return s.Least() - 1
	case circuit.State, circuit.Param:
		return s.Least() - 2
	case circuit.Input:
		return min(s.InputCycles-1, s.Least()-4)
	case circuit.Left, circuit.Right, circuit.Low, circuit.Wrap:
		return ready(s, op.Args[0])
	case circuit.Mul, circuit.Lookup:
		return s.Left[ref] - 1
	case circuit.Random:
		return s.Left[ref] - 13
	}
	return s.Left[ref]
}

// check returns an error if hardware could not keep a schedule.
func check(s *schedule.Schedule) error {
	c := s.Circuit
	for i, op := range c.Ops {
		if s.Left[i] >= s.Least() || slices.ContainsFunc(op.Operands(), func(arg circuit.Ref) bool {
			return s.Left[i] != schedule.Never && ready(s, arg) < s.Left[i]
		}) {
			return fmt.Errorf("operation %d comes too early", i)
		}
	}
	for _, ref := range append(slices.Clone(c.Next), c.Fires) {
		if ready(s, ref) < 0 {
			return fmt.Errorf("result %d comes too late", ref)
		}
	}
	for _, ops := range append([][]circuit.Ref{s.Lookups, s.Draws}, s.Multipliers...) {
		for i := 1; i < len(ops); i++ {
			if s.Left[ops[i]] > ready(s, ops[i-1]) {
				return fmt.Errorf("operation %d takes its unit from %d", ops[i], ops[i-1])
			}
		}
	}
	return nil
}

func TestRandomCircuits(t *testing.T) {
	for seed := range uint64(300) {
		c := circuittest.Random(rand.New(rand.NewPCG(seed, 3)), 10+int(seed), 64)
		fewer := schedule.New(c, 1)
		for n := 1; n <= 5; n++ {
			s := schedule.New(c, n)
			if err := check(s); err != nil || len(s.Multipliers) > n {
				t.Fatalf("seed %d, on %d of %d multipliers: %v", seed, len(s.Multipliers), n, err)
			}
			if s.Least() > fewer.Least() || s.LeastWithPoisson(1<<20) > fewer.LeastWithPoisson(1<<20) {
				t.Fatalf("seed %d: %d multipliers are slower than %d", seed, n, n-1)
			}
			fewer = s
		}
		if !reflect.DeepEqual(fewer, schedule.New(c, 5)) {
			t.Fatalf("seed %d: a second schedule differs", seed)
		}
	}
}

func BenchmarkNew(b *testing.B) {
	c := circuittest.Random(rand.New(rand.NewPCG(1, 3)), 20_000, 64)
	for b.Loop() {
		schedule.New(c, 4)
	}
}
