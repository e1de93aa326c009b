package fixedpoint

import (
	"math"
	"math/bits"
)

// A Wide is a signed 128-bit integer, which holds any product of two words.
// Its arithmetic wraps. The zero value is 0, and == compares values.
type Wide struct {
	hi int64
	lo uint64
}

// WideOf returns x as a Wide.
func WideOf(x int64) Wide { return Wide{x >> 63, uint64(x)} }

// Mul returns the full product of a and b.
func Mul(a, b int64) Wide {
	hi, lo := bits.Mul64(uint64(a), uint64(b))
	return Wide{int64(hi) - (a >> 63 & b) - (b >> 63 & a), lo}
}

// Add returns x + y.
func (x Wide) Add(y Wide) Wide {
	lo, carry := bits.Add64(x.lo, y.lo, 0)
	return Wide{x.hi + y.hi + int64(carry), lo}
}

// Sub returns x - y.
func (x Wide) Sub(y Wide) Wide {
	lo, borrow := bits.Sub64(x.lo, y.lo, 0)
	return Wide{x.hi - y.hi - int64(borrow), lo}
}

// Shift returns x times 2^n, rounded toward -Inf when n is negative.
func (x Wide) Shift(n int) Wide {
	if n < 0 {
		return x.right(uint(-n))
	}
	return x.left(uint(n))
}

func (x Wide) left(n uint) Wide {
	if n >= 64 {
		return Wide{int64(x.lo << (n - 64)), 0}
	}
	return Wide{x.hi<<n | int64(x.lo>>(64-n)), x.lo << n}
}

func (x Wide) right(n uint) Wide {
	if n >= 64 {
		return WideOf(x.hi >> (n - 64))
	}
	return Wide{x.hi >> n, x.lo>>n | uint64(x.hi)<<(64-n)}
}

// Narrow drops the low n bits of x with m's rounding, then saturates or wraps
// to the width of f, which must be a Fixed format. With n = 1 and Nearest, 3
// becomes 2 and -3 becomes -1. Stochastic rounding first adds the top n bits of
// random to x, or random shifted left by n-32 if n is above 32.
//
// raw counts steps of f and is sign-extended if f is signed; read it as a uint64
// for an unsigned format of 64 bits. clipped reports a saturation or a wrap.
func (f Format) Narrow(x Wide, n uint, m Mode, random uint32) (raw int64, clipped bool) {
	floor := x.right(n)
	fraction := x.Shift(32-int(n)).lo & math.MaxUint32 // the first 32 dropped bits
	var up uint64
	switch m.Rounding {
	case Zero:
		if x.hi < 0 && floor.left(n) != x {
			up = 1
		}
	case Even:
		up = fraction >> 31
		if fraction == 1<<31 && x.right(n-1).left(n-1) == x {
			up = floor.lo & 1
		}
	default:
		up = (fraction + uint64(m.Rounding.addend(random))) >> 32
	}
	return f.confine(floor.Add(Wide{lo: up}), m.Overflow)
}

// confine brings a whole number of steps into the range of a Fixed format.
func (f Format) confine(x Wide, o Overflow) (raw int64, clipped bool) {
	raw = f.extend(x.lo)
	kept := Wide{lo: uint64(raw)}
	if f.Signed {
		kept = WideOf(raw)
	}
	if kept == x || o == Wrap {
		return raw, kept != x
	}
	top := int64(1)<<uint(f.Int+f.Frac) - 1
	switch {
	case x.hi >= 0:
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
