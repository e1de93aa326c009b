// Package exact computes transcendental functions that give the same bits on
// every CPU, which those of package math do not.
//
// It uses only the basic operations of IEEE 754. Each product that feeds a sum
// is wrapped in a conversion, so that the compiler cannot fuse the two. Results
// are within a few units in the last place.
package exact

import "math"

// ln 2 in two parts, the first so short that its product with any exponent is exact.
const (
	ln2High = 0x1.62e42fep-1
	ln2Low  = math.Ln2 - ln2High
)

// Exp returns e**x.
func Exp(x float64) float64 {
	switch {
	case math.IsNaN(x):
		return x
	case x > 710:
		return math.Inf(1)
	case x < -746:
		return 0
	}
	k, p := reduce(x)
	return math.Ldexp(1+p, k)
}

// Expm1 returns e**x - 1, accurately also for x near 0.
func Expm1(x float64) float64 {
	if !(math.Abs(x) < 40) {
		return Exp(x) - 1
	}
	k, p := reduce(x)
	return math.Ldexp(p, k) + (math.Ldexp(1, k) - 1)
}

// reduce returns k and p such that e**x = 2**k * (1+p).
func reduce(x float64) (k int, p float64) {
	n := math.Floor(float64(x*math.Log2E) + 0.5)
	r := x - float64(n*ln2High) - float64(n*ln2Low)
	for _, c := range inverseFactorials {
		p = float64(p*r) + c
	}
	return int(n), r + float64(r*r*p)
}

// inverseFactorials runs from 1/14! to 1/2!.
var inverseFactorials = [...]float64{
	1. / 87178291200, 1. / 6227020800, 1. / 479001600, 1. / 39916800, 1. / 3628800, 1. / 362880,
	1. / 40320, 1. / 5040, 1. / 720, 1. / 120, 1. / 24, 1. / 6, 1. / 2,
}

// Log returns the natural logarithm of x.
func Log(x float64) float64 {
	switch {
	case x == 0:
		return math.Inf(-1)
	case !(x > 0):
		return math.NaN()
	case math.IsInf(x, 1):
		return x
	}
	m, k := math.Frexp(x)
	if m < math.Sqrt2/2 {
		m, k = m+m, k-1
	}
	return float64(float64(k)*ln2High) + (logNearOne(m-1) + float64(float64(k)*ln2Low))
}

// Log1p returns the natural logarithm of 1+x, accurately also for x near 0.
func Log1p(x float64) float64 {
	if x > math.Sqrt2/2-1 && x < math.Sqrt2-1 {
		return logNearOne(x)
	}
	return Log(1 + x)
}

// logNearOne returns log(1+f) = 2 atanh(f/(2+f)), for 1+f within a factor √2 of 1.
func logNearOne(f float64) float64 {
	s := f / (2 + f)
	z := s * s
	var series float64
	for _, c := range atanhTerms {
		series = float64((series + c) * z)
	}
	return f - float64(s*(f-series))
}

var atanhTerms = [...]float64{2. / 23, 2. / 21, 2. / 19, 2. / 17, 2. / 15, 2. / 13, 2. / 11, 2. / 9, 2. / 7, 2. / 5, 2. / 3}

// NormalPDF returns the density of the standard normal distribution at x.
func NormalPDF(x float64) float64 {
	if math.Abs(x) > 40 {
		return 0
	}
	// The square of a short x is exact, which keeps the tails accurate.
	short := float64(math.Trunc(x*1024) / 1024)
	return float64(Exp(-short*short/2) * Exp((short-x)*(short+x)/2) / (math.Sqrt2 * math.SqrtPi))
}

// NormalCDF returns the probability that a standard normal variable is at most
// x. The lower tail keeps its relative accuracy.
func NormalCDF(x float64) float64 {
	switch {
	case x < -1:
		return upperTail(-x)
	case x > 1:
		return 1 - upperTail(x)
	}
	// The integral from 0 is the density times x + x³/3 + x⁵/(3·5) + ...
	sum := 1.0
	for n := 35.0; n > 1; n -= 2 {
		sum = 1 + sum*x*x/n
	}
	return 0.5 + float64(NormalPDF(x)*x*sum)
}

// upperTail evaluates Laplace's continued fraction, for x > 1.
func upperTail(x float64) float64 {
	d := x
	for n := 20 + math.Floor(400/(x*x)); n > 0; n-- {
		d = x + n/d
	}
	return NormalPDF(x) / d
}
