package circuit

import "math/bits"

// An int128 is a signed integer whose arithmetic wraps.
type int128 struct {
	hi int64
	lo uint64
}

func widen(x int64) int128 { return int128{x >> 63, uint64(x)} }

func (x int128) add(y int128) int128 {
	lo, carry := bits.Add64(x.lo, y.lo, 0)
	return int128{x.hi + y.hi + int64(carry), lo}
}

func (x int128) sub(y int128) int128 {
	lo, borrow := bits.Sub64(x.lo, y.lo, 0)
	return int128{x.hi - y.hi - int64(borrow), lo}
}

func (x int128) mul(y int128) int128 {
	hi, lo := bits.Mul64(x.lo, y.lo)
	return int128{int64(hi) + x.hi*int64(y.lo) + int64(x.lo)*y.hi, lo}
}

func (x int128) left(n uint) int128 {
	if n >= 64 {
		return int128{int64(x.lo << (n - 64)), 0}
	}
	return int128{x.hi<<n | int64(x.lo>>(64-n)), x.lo << n}
}

func (x int128) right(n uint) int128 {
	if n >= 64 {
		return widen(x.hi >> (n - 64))
	}
	return int128{x.hi >> n, x.lo>>n | uint64(x.hi)<<(64-n)}
}

// low returns the low n bits.
func (x int128) low(n uint) int128 { return x.sub(x.right(n).left(n)) }

func (x int128) less(y int128) bool { return x.hi < y.hi || x.hi == y.hi && x.lo < y.lo }
