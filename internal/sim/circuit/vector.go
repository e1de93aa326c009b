package circuit

import (
	"github.com/spikefit/spikefit/internal/sim/kernel"
	"github.com/spikefit/spikefit/internal/sim/tape"
)

// loops has the kernel of each kind of operation that takes its operands as they are.
var loops = map[Kind]kernel.IntOp{
	Add: kernel.IntAdd, Sub: kernel.IntSub, Mul: kernel.IntMul, LeftBy: kernel.IntLeft,
	Min: kernel.IntMin, Max: kernel.IntMax, Less: kernel.IntLess, Equal: kernel.IntEqual, Select: kernel.IntSelect,
}

// newVectorTape returns the tape of a circuit whose values all fit an int64.
func newVectorTape(c *Circuit, table, clips []int64) *tape.Tape[int64] {
	return newTape(c, func(n int64) int64 { return n }, func(op *Op) func(dst, a, b, c []int64) {
		switch op.Kind {
		case Left:
			return with(kernel.IntLeft, op.N)
		case Right:
			return with(kernel.IntRight, min(op.N, 63))
		case Low:
			return with(kernel.IntAnd, 1<<op.N-1)
		case Lookup:
			return func(dst, a, _, _ []int64) {
				for j := range dst {
					dst[j] = table[tape.At(a, j)]
				}
			}
		case Saturate, Wrap:
			limits := spanOf(op.Bits, op.Signed)
			r := kernel.Range{Min: limits.low.Int64(), Max: limits.high.Int64(), Wrap: op.Kind == Wrap}
			return func(dst, a, counted, _ []int64) { clips[op.N] += r.Fit(dst, a, counted) }
		case Mul:
			if max(c.Ops[op.Args[0]].SignedBits(), c.Ops[op.Args[1]].SignedBits()) <= 32 {
				return kernel.IntMul32.Apply
			}
		}
		return loops[op.Kind].Apply
	})
}

// with returns a loop whose second operand is a number.
func with(loop kernel.IntOp, number int64) func(dst, a, b, c []int64) {
	b := []int64{number}
	return func(dst, a, _, _ []int64) { loop.Apply(dst, a, b, nil) }
}
