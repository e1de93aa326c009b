package circuit

import (
	"github.com/spikefit/spikefit/internal/int128"
	"github.com/spikefit/spikefit/internal/sim/tape"
)

// A plainTape computes in 128 bits, and takes and gives int64.
type plainTape struct {
	*tape.Tape[int128.Int]
	sources [][]int128.Int // by operation
	result  []int64
}

func newPlainTape(c *Circuit, table, clips []int64) *plainTape {
	do := func(op *Op) func(dst, a, b, c []int128.Int) { return tape.Each(plain(op, table, clips)) }
	return &plainTape{Tape: newTape(c, int128.Of, do), sources: make([][]int128.Int, len(c.Ops))}
}

func (t *plainTape) Set(source int, values []int64) {
	wide := t.sources[source][:0]
	for _, x := range values {
		wide = append(wide, int128.Of(x))
	}
	t.sources[source] = wide
	t.Tape.Set(source, wide)
}

func (t *plainTape) Result(i int) []int64 {
	t.result = t.result[:0]
	for _, x := range t.Tape.Result(i) {
		t.result = append(t.result, int64(x.Lo))
	}
	return t.result
}

// plain returns what an operation does to one neuron's values.
func plain(op *Op, table, clips []int64) func(a, b, c int128.Int) int128.Int {
	yes, no, n := int128.Of(1), int128.Int{}, uint(op.N)
	switch op.Kind {
	case Add:
		return func(a, b, _ int128.Int) int128.Int { return a.Add(b) }
	case Sub:
		return func(a, b, _ int128.Int) int128.Int { return a.Sub(b) }
	case Mul:
		return func(a, b, _ int128.Int) int128.Int { return a.Mul(b) }
	case Left:
		return func(a, _, _ int128.Int) int128.Int { return a.Left(n) }
	case Right:
		return func(a, _, _ int128.Int) int128.Int { return a.Right(n) }
	case LeftBy:
		return func(a, b, _ int128.Int) int128.Int { return a.Left(uint(b.Lo)) }
	case Low:
		return func(a, _, _ int128.Int) int128.Int { return a.Low(n) }
	case Min:
		return func(a, b, _ int128.Int) int128.Int { return choose(a.Less(b), a, b) }
	case Max:
		return func(a, b, _ int128.Int) int128.Int { return choose(a.Less(b), b, a) }
	case Less:
		return func(a, b, _ int128.Int) int128.Int { return choose(a.Less(b), yes, no) }
	case Equal:
		return func(a, b, _ int128.Int) int128.Int { return choose(a == b, yes, no) }
	case Select:
		return func(a, b, c int128.Int) int128.Int { return choose(a != no, b, c) }
	case Lookup:
		return func(a, _, _ int128.Int) int128.Int { return int128.Of(table[a.Lo]) }
	}
	limits := spanOf(op.Bits, op.Signed)
	low, high := int128.Of(limits.low.Int64()), int128.Of(limits.high.Int64())
	return func(a, counted, _ int128.Int) int128.Int {
		if !a.Less(low) && !high.Less(a) {
			return a
		}
		if counted != no {
			clips[n]++
		}
		if op.Kind == Wrap {
			return a.Sub(low).Low(uint(op.Bits)).Add(low)
		}
		return choose(a.Less(low), low, high)
	}
}

func choose(condition bool, yes, no int128.Int) int128.Int {
	if condition {
		return yes
	}
	return no
}
