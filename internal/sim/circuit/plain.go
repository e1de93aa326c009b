package circuit

import "github.com/spikefit/spikefit/internal/sim/tape"

// A plainTape computes in 128 bits, and takes and gives int64.
type plainTape struct {
	*tape.Tape[int128]
	sources [][]int128 // by operation
	result  []int64
}

func newPlainTape(c *Circuit, table, clips []int64) *plainTape {
	do := func(op *Op) func(dst, a, b, c []int128) { return tape.Each(plain(op, table, clips)) }
	return &plainTape{Tape: newTape(c, widen, do), sources: make([][]int128, len(c.Ops))}
}

func (t *plainTape) Set(source int, values []int64) {
	wide := t.sources[source][:0]
	for _, x := range values {
		wide = append(wide, widen(x))
	}
	t.sources[source] = wide
	t.Tape.Set(source, wide)
}

func (t *plainTape) Result(i int) []int64 {
	t.result = t.result[:0]
	for _, x := range t.Tape.Result(i) {
		t.result = append(t.result, int64(x.lo))
	}
	return t.result
}

// plain returns what an operation does to one neuron's values.
func plain(op *Op, table, clips []int64) func(a, b, c int128) int128 {
	yes, no, n := widen(1), int128{}, uint(op.N)
	switch op.Kind {
	case Add:
		return func(a, b, _ int128) int128 { return a.add(b) }
	case Sub:
		return func(a, b, _ int128) int128 { return a.sub(b) }
	case Mul:
		return func(a, b, _ int128) int128 { return a.mul(b) }
	case Left:
		return func(a, _, _ int128) int128 { return a.left(n) }
	case Right:
		return func(a, _, _ int128) int128 { return a.right(n) }
	case LeftBy:
		return func(a, b, _ int128) int128 { return a.left(uint(b.lo)) }
	case Low:
		return func(a, _, _ int128) int128 { return a.low(n) }
	case Min:
		return func(a, b, _ int128) int128 { return choose(a.less(b), a, b) }
	case Max:
		return func(a, b, _ int128) int128 { return choose(a.less(b), b, a) }
	case Less:
		return func(a, b, _ int128) int128 { return choose(a.less(b), yes, no) }
	case Equal:
		return func(a, b, _ int128) int128 { return choose(a == b, yes, no) }
	case Select:
		return func(a, b, c int128) int128 { return choose(a != no, b, c) }
	case Lookup:
		return func(a, _, _ int128) int128 { return widen(table[a.lo]) }
	}
	limits := spanOf(op.Bits, op.Signed)
	low, high := widen(limits.low.Int64()), widen(limits.high.Int64())
	return func(a, counted, _ int128) int128 {
		if !a.less(low) && !high.less(a) {
			return a
		}
		if counted != no {
			clips[n]++
		}
		if op.Kind == Wrap {
			return a.sub(low).low(uint(op.Bits)).add(low)
		}
		return choose(a.less(low), low, high)
	}
}

func choose(condition bool, yes, no int128) int128 {
	if condition {
		return yes
	}
	return no
}
