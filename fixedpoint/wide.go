package fixedpoint

import (
	"math"

	"github.com/spikefit/spikefit/internal/int128"
)

// A Wide is a signed 128-bit integer, which holds any product of two words.
// Its arithmetic wraps. The zero value is 0, and == compares values.
type Wide struct{ n int128.Int }

// WideOf returns x as a Wide.
func WideOf(x int64) Wide { return Wide{int128.Of(x)} }

// Mul returns the full product of a and b.
func Mul(a, b int64) Wide { return Wide{int128.Of(a).Mul(int128.Of(b))} }

// Add returns x + y.
func (x Wide) Add(y Wide) Wide { return Wide{x.n.Add(y.n)} }

// Sub returns x - y.
func (x Wide) Sub(y Wide) Wide { return Wide{x.n.Sub(y.n)} }

// Shift returns x times 2^n, rounded toward -Inf when n is negative.
func (x Wide) Shift(n int) Wide {
	if n < 0 {
		return Wide{x.n.Right(uint(-n))}
	}
	return Wide{x.n.Left(uint(n))}
}

// Narrow drops the low n bits of x with m's rounding, then saturates or wraps
// to the width of f, which must be a Fixed format. With n = 1 and Nearest, 3
// becomes 2 and -3 becomes -1. Stochastic rounding first adds the top n bits of
// random to x, or random shifted left by n-32 if n is above 32.
//
// raw counts steps of f and is sign-extended if f is signed; read it as a uint64
// for an unsigned format of 64 bits. clipped reports a saturation or a wrap.
func (f Format) Narrow(x Wide, n uint, m Mode, random uint32) (raw int64, clipped bool) {
	floor := x.n.Right(n)
	fraction := x.Shift(32-int(n)).n.Lo & math.MaxUint32 // the first 32 dropped bits
	var up uint64
	switch m.Rounding {
	case Zero:
		if x.n.Hi < 0 && floor.Left(n) != x.n {
			up = 1
		}
	case Even:
		up = fraction >> 31
		if fraction == 1<<31 && x.n.Right(n-1).Left(n-1) == x.n {
			up = floor.Lo & 1
		}
	default:
		up = (fraction + uint64(m.Rounding.addend(random))) >> 32
	}
	return f.confine(floor.Add(int128.Int{Lo: up}), m.Overflow)
}

// confine brings a whole number of steps into the range of a Fixed format.
func (f Format) confine(x int128.Int, o Overflow) (raw int64, clipped bool) {
	raw = f.extend(x.Lo)
	kept := int128.Int{Lo: uint64(raw)}
	if f.Signed {
		kept = int128.Of(raw)
	}
	if kept == x || o == Wrap {
		return raw, kept != x
	}
	top := int64(1)<<uint(f.Int+f.Frac) - 1
	switch {
	case x.Hi >= 0:
		return top, true
	case f.Signed:
		return ^top, true
	}
	return 0, true
}

// extend widens the word in the low bits of a Fixed format to 64 bits.
func (f Format) extend(word uint64) int64 {
	spare := uint(64 - f.Int - f.Frac)
	if f.Signed {
		return int64(word<<(spare-1)) >> (spare - 1)
	}
	return int64(word << spare >> spare)
}
