// Package int128 has the integers that hold any product of two words.
package int128

import "math/bits"

// An Int is a signed integer whose arithmetic wraps. == compares values.
type Int struct {
	Hi int64
	Lo uint64
}

// Of returns x as an Int.
func Of(x int64) Int { return Int{x >> 63, uint64(x)} }

// Add returns x + y.
func (x Int) Add(y Int) Int {
	lo, carry := bits.Add64(x.Lo, y.Lo, 0)
	return Int{x.Hi + y.Hi + int64(carry), lo}
}

// Sub returns x - y.
func (x Int) Sub(y Int) Int {
	lo, borrow := bits.Sub64(x.Lo, y.Lo, 0)
	return Int{x.Hi - y.Hi - int64(borrow), lo}
}

// Mul returns x times y.
func (x Int) Mul(y Int) Int {
	hi, lo := bits.Mul64(x.Lo, y.Lo)
	return Int{int64(hi) + x.Hi*int64(y.Lo) + int64(x.Lo)*y.Hi, lo}
}

// Left returns x times 2^n.
func (x Int) Left(n uint) Int {
	if n >= 64 {
		return Int{int64(x.Lo << (n - 64)), 0}
	}
	return Int{x.Hi<<n | int64(x.Lo>>(64-n)), x.Lo << n}
}

// Right returns x over 2^n, rounded down.
func (x Int) Right(n uint) Int {
	if n >= 64 {
		return Of(x.Hi >> (n - 64))
	}
	return Int{x.Hi >> n, x.Lo>>n | uint64(x.Hi)<<(64-n)}
}

// Low returns the low n bits of x.
func (x Int) Low(n uint) Int { return x.Sub(x.Right(n).Left(n)) }

// Less reports whether x < y.
func (x Int) Less(y Int) bool { return x.Hi < y.Hi || x.Hi == y.Hi && x.Lo < y.Lo }
