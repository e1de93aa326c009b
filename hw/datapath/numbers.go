package datapath

import (
	"math"
	"math/big"
	"math/bits"

	"github.com/spikefit/spikefit/fixedpoint"
	"github.com/spikefit/spikefit/hw/internal/number"
	"github.com/spikefit/spikefit/internal/sim/program"
)

// formatFor returns that of a number in a line: exact if it is short, and else with a coefficient's bits.
func (a Arithmetic) formatFor(x float64) fixedpoint.Format {
	var seen extent
	seen.add(x)
	return seen.natural(a.CoefficientBits)
}

// Held returns a number in a line as a circuit has it.
func (a Arithmetic) Held(x float64) float64 {
	held, _ := a.formatFor(x).Quantize(math.Abs(x), number.Nearest, 0)
	return math.Copysign(held, x)
}

func (l *lowering) number(ref program.Ref, x float64) sum {
	format := l.formatFor(x)
	word, clipped := format.Encode(math.Abs(x), number.Nearest, 0)
	switch {
	case clipped:
		l.fail(ref, "the number %g cannot be held in fixed point; correct it", x)
	case word != 0:
		return sum{{l.b.Const(int64(word)), format.Frac, x < 0}}
	}
	return nil
}

// shortQuotient returns the operands of a division by a number of at most 32 bits.
func shortQuotient(step program.List, ref program.Ref) (dividend program.Ref, divisor float64, ok bool) {
	op := step[ref]
	if op.Kind != program.Div {
		return 0, 0, false
	}
	divisor = step[op.Args[1]].Value
	return op.Args[0], divisor, divisor > 0 && divisor == Arithmetic{CoefficientBits: 1}.Held(divisor)
}

// FloorsExactly reports whether a circuit rounds an operation down without any
// error, though that is a division.
func FloorsExactly(step program.List, ref program.Ref) bool {
	_, _, ok := shortQuotient(step, ref)
	return ok
}

// quotient returns a dividend over a short divisor, rounded down, exactly.
//
// With the divisor m*2^e, that is y/m rounded down, for the whole number y =
// dividend/2^e rounded down. (y + 1/2)/m is at least 1/2m from any whole number, so a
// reciprocal whose error stays below that gives the same floor.
func (l *lowering) quotient(ref, dividend program.Ref, divisor float64) term {
	b, format := l.b, l.formatFor(divisor)
	m, _ := format.Encode(divisor, number.Nearest, 0)
	y := l.align(l.floor(dividend, format.Frac), format.Frac)
	shift := b.Bits(y) + bits.Len64(m)
	reciprocal := new(big.Int).Lsh(big.NewInt(1), uint(shift))
	if reciprocal.Quo(reciprocal, new(big.Int).SetUint64(m)); !reciprocal.IsInt64() {
		l.fail(ref, "on this chip the dividend has %d bits, and the limit is 61; store it in a temporary that has a format", b.Bits(y))
		return term{ref: b.Const(0)}
	}
	return term{ref: b.Shift(b.Mul(b.Add(b.Shift(y, 1), b.Const(1)), b.Const(reciprocal.Int64())), -shift-1)}
}
