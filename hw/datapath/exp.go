package datapath

import (
	"math"
	"slices"

	"github.com/spikefit/spikefit/hw/internal/number"
	"github.com/spikefit/spikefit/hw/internal/shape"
	"github.com/spikefit/spikefit/hw/memory"
	"github.com/spikefit/spikefit/internal/exact"
	"github.com/spikefit/spikefit/internal/names/field"
	"github.com/spikefit/spikefit/internal/names/mem"
	"github.com/spikefit/spikefit/internal/sim/circuit"
	"github.com/spikefit/spikefit/internal/sim/program"
)

// In fixed point, e^x is 2^n times 2^f, where n + f = x*log2(e) and 0 <= f < 1. The
// top bits of f pick a word of a table, and the rest interpolate along its slope.
const (
	expFrac      = 20 // fraction bits of x, of f and of the table
	expIndexBits = 6
	expBaseBits  = 1 + expFrac
	expSlopeBits = 1 + expFrac - expIndexBits
	expInt       = 16 // integer bits of the result, which has a coefficient's fraction bits

	// ExpCounter is the name under which results of exp that were too large are counted.
	ExpCounter = "exp"
)

// UsesExp reports whether a program's circuit needs the [ExpTable].
func UsesExp(p *program.Program) bool {
	return slices.ContainsFunc(p.Step, func(op program.Op) bool { return op.Kind == program.Exp })
}

// ExpTable returns the memory in which a core looks exp up.
func ExpTable() *memory.Memory {
	m := shape.Memory(mem.Exp, memory.NeuronBits, 1<<expIndexBits,
		shape.Quantity(field.Base, number.Unsigned(expBaseBits, expFrac), ""),
		shape.Quantity(field.Slope, number.Unsigned(expSlopeBits, expFrac), ""))
	power := func(i int) uint64 {
		return uint64(math.Round(math.Ldexp(exact.Exp(math.Ldexp(float64(i), -expIndexBits)*math.Ln2), expFrac)))
	}
	for i := range m.Depth {
		m.Set(i, field.Of(m, field.Base), power(i))
		m.Set(i, field.Of(m, field.Slope), power(i+1)-power(i))
	}
	return m
}

func (l *lowering) exp(arg program.Ref) term {
	const logFrac, restBits = 22, expFrac - expIndexBits
	b, frac := l.b, l.CoefficientBits
	fixed := func(x float64, frac int) circuit.Ref { return b.Const(int64(math.Round(math.Ldexp(x, frac)))) }
	// Below the one bound the result is 0, and above the other it saturates.
	least := frac + 2
	x := b.Max(l.align(l.floor(arg, expFrac), expFrac), fixed((0.5-float64(least))*math.Ln2, expFrac))
	x = b.Min(x, fixed((expInt+0.5)*math.Ln2, expFrac))
	power := b.Shift(b.Mul(x, fixed(math.Log2E, logFrac)), -logFrac)

	word := b.Lookup(b.Low(b.Shift(power, -restBits), expIndexBits))
	rise := b.Shift(b.Mul(b.Shift(word, -expBaseBits), b.Low(power, restBits)), -restBits)
	scaled := b.LeftBy(b.Add(b.Low(word, expBaseBits), rise), b.Add(b.Shift(power, -expFrac), b.Const(int64(least))))
	result := b.Shift(scaled, frac-least-expFrac)
	return term{ref: b.Fit(circuit.Saturate, result, expInt+frac, false, b.Const(1), l.counter(ExpCounter)), frac: frac}
}
