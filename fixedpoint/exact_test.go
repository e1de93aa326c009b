package fixedpoint

// These tests compare with the definitions, worked out in math/big.

import (
	"math"
	"math/big"
	"sort"
	"testing"

	"pgregory.net/rapid"

	"github.com/spikefit/spikefit/internal/int128"
)

var roundings = []Rounding{Floor, Zero, Nearest, Even, Stochastic}

// bigRound rounds x / 2^n to an integer.
func bigRound(x *big.Int, n uint, r Rounding, random uint32) *big.Int {
	x, n = new(big.Int).Lsh(x, 32), n+32
	one := new(big.Int).Lsh(big.NewInt(1), n)
	half := new(big.Int).Rsh(one, 1)
	switch r {
	case Zero:
		return x.Quo(x, one)
	case Nearest:
		x.Add(x, half)
	case Stochastic:
		x.Add(x, new(big.Int).Lsh(big.NewInt(int64(random)), n-32))
	case Even:
		q, rest := x.DivMod(x, one, new(big.Int))
		if c := rest.Cmp(half); c > 0 || c == 0 && q.Bit(0) == 1 {
			q.Add(q, big.NewInt(1))
		}
		return q
	}
	return x.Div(x, one)
}

// bigConfine saturates or wraps a whole number of steps.
func bigConfine(f Format, x *big.Int, o Overflow) (*big.Int, bool) {
	size := new(big.Int).Lsh(big.NewInt(1), uint(f.Width()))
	low := new(big.Int)
	if f.Signed {
		low.Neg(low.Rsh(size, 1))
	}
	high := new(big.Int).Add(low, size)
	high.Sub(high, big.NewInt(1))
	switch {
	case x.Cmp(low) >= 0 && x.Cmp(high) <= 0:
		return x, false
	case o == Wrap:
		y := new(big.Int).Sub(x, low)
		return y.Add(y.Mod(y, size), low), true
	case x.Sign() < 0:
		return low, true
	}
	return high, true
}

func lowBits(x *big.Int, n int) uint64 {
	return new(big.Int).Mod(x, new(big.Int).Lsh(big.NewInt(1), uint(n))).Uint64()
}

func (x Wide) big() *big.Int {
	y := new(big.Int).Lsh(big.NewInt(x.n.Hi), 64)
	return y.Add(y, new(big.Int).SetUint64(x.n.Lo))
}

type fataler interface{ Fatalf(string, ...any) }

func checkNarrow(t fataler, f Format, x Wide, n uint, m Mode, random uint32) {
	want, wantClipped := bigConfine(f, bigRound(x.big(), n, m.Rounding, random), m.Overflow)
	if got, clipped := f.Narrow(x, n, m, random); uint64(got) != lowBits(want, 64) || clipped != wantClipped {
		t.Fatalf("%v.Narrow(%v, %d, %v, %#x) = %d, %t; want %v, %t", f, x.big(), n, m, random, got, clipped, want, wantClipped)
	}
}

func checkFixed(t fataler, f Format, x float64, m Mode, random uint32) {
	const point = 1074 + maxPoint // makes every scaled float64 whole
	scaled, _ := new(big.Float).SetMantExp(big.NewFloat(x), point+f.Frac).Int(nil)
	steps, wantClipped := bigConfine(f, bigRound(scaled, point, m.Rounding, random), m.Overflow)
	want, _ := new(big.Float).SetMantExp(new(big.Float).SetInt(steps), -f.Frac).Float64()
	bits, clipped := f.Encode(x, m, random)
	if bits != lowBits(steps, f.Width()) || clipped != wantClipped || f.Decode(bits) != want {
		t.Fatalf("%v.Encode(%x, %v, %#x) = %#x, %t; want %v steps, %t", f, x, m, random, bits, clipped, steps, wantClipped)
	}
	if got, clipped := f.Quantize(x, m, random); math.Float64bits(got) != math.Float64bits(want) || clipped != wantClipped {
		t.Fatalf("%v.Quantize(%x, %v, %#x) = %x, %t; want %x, %t", f, x, m, random, got, clipped, want, wantClipped)
	}
}

// TestNarrowFormatsExhaustively tries every eighth of a step, to beyond both ends
// of the range, in every mode, with every random word that can matter.
func TestNarrowFormatsExhaustively(t *testing.T) {
	for width := 1; width <= 8; width++ {
		frac := 5 - width // runs through positive, zero and negative
		for _, f := range []Format{{Int: width - frac, Frac: frac}, {Signed: true, Int: width - 1 - frac, Frac: frac}} {
			for x := int64(-9) << width; x <= 9<<width; x++ {
				for _, r := range roundings {
					for top := range uint32(8) {
						for _, o := range []Overflow{Saturate, Wrap} {
							checkNarrow(t, f, WideOf(x), 3, Mode{r, o}, top<<29|0x1fffffff)
							checkFixed(t, f, float64(x)/8*f.Step(), Mode{r, o}, top<<29)
						}
						if r != Stochastic {
							break
						}
					}
				}
			}
		}
	}
}

var (
	anyFixed = rapid.Custom(func(t *rapid.T) Format {
		f := Format{Signed: rapid.Bool().Draw(t, "signed"), Frac: rapid.IntRange(-70, 70).Draw(t, "frac")}
		f.Int = rapid.IntRange(1, 64).Draw(t, "width") - f.Width()
		return f
	})
	anyMode = rapid.Custom(func(t *rapid.T) Mode {
		return Mode{rapid.SampledFrom(roundings).Draw(t, "rounding"), Overflow(rapid.IntRange(0, 1).Draw(t, "overflow"))}
	})
	// anyWide has many runs of equal bits, which make ties and carries.
	anyWide = rapid.Custom(func(t *rapid.T) Wide {
		x := Wide{int128.Int{Hi: rapid.Int64().Draw(t, "hi"), Lo: rapid.Uint64().Draw(t, "lo")}}
		return x.Shift(rapid.IntRange(-127, 127).Draw(t, "shift")).Add(WideOf(rapid.Int64Range(-1, 1).Draw(t, "nudge")))
	})
)

// often checks a property on many more cases than rapid's default.
func often(t *testing.T, property func(*rapid.T)) {
	t.Helper()
	rapid.Check(t, func(t *rapid.T) {
		for range 50 {
			property(t)
		}
	})
}

func TestWideFormats(t *testing.T) {
	often(t, func(t *rapid.T) {
		f, m, random := anyFixed.Draw(t, "format"), anyMode.Draw(t, "mode"), rapid.Uint32().Draw(t, "random")
		x, n := anyWide.Draw(t, "x"), rapid.UintRange(0, 135).Draw(t, "n")
		checkNarrow(t, f, x, n, m, random)
		near, _ := x.big().Float64()
		for _, y := range []float64{math.Ldexp(near, -int(n)-f.Frac), rapid.Float64().Draw(t, "y"), -math.SmallestNonzeroFloat64, f.Max()} {
			checkFixed(t, f, y, m, random)
		}
	})
}

func TestWideArithmetic(t *testing.T) {
	often(t, func(t *rapid.T) {
		x, y := anyWide.Draw(t, "x"), anyWide.Draw(t, "y")
		a, b, n := rapid.Int64().Draw(t, "a"), rapid.Int64().Draw(t, "b"), rapid.UintRange(0, 130).Draw(t, "n")
		check := func(op string, got Wide, want *big.Int) {
			if want, _ = bigConfine(Format{Signed: true, Int: 127}, want, Wrap); got.big().Cmp(want) != 0 {
				t.Fatalf("%s = %v, want %v", op, got.big(), want)
			}
		}
		check("Mul", Mul(a, b), new(big.Int).Mul(big.NewInt(a), big.NewInt(b)))
		check("Add", x.Add(y), new(big.Int).Add(x.big(), y.big()))
		check("Sub", x.Sub(y), new(big.Int).Sub(x.big(), y.big()))
		check("left Shift", x.Shift(int(n)), new(big.Int).Lsh(x.big(), n))
		check("right Shift", x.Shift(-int(n)), new(big.Int).Rsh(x.big(), n))
	})
}

// TestShortFloatsExhaustively rounds numbers in every gap between two neighbours.
// The slivers beside a tie would expose rounding twice.
func TestShortFloatsExhaustively(t *testing.T) {
	for _, f := range []Format{{Kind: Float16}, {Kind: BFloat16}} {
		finite := sort.Search(1<<15, func(i int) bool { return !(f.Decode(uint64(i)) <= f.Max()) })
		if f.Decode(uint64(finite-1)) != f.Max() || f.Decode(1) != f.Step() {
			t.Fatalf("%v: Max or Step is no word's value", f)
		}
		for _, part := range []int64{0, 1, 1<<39 - 1, 1 << 39, 1<<39 + 1, 1<<40 - 1} { // of 2^40
			for _, r := range roundings {
				for sign := range uint64(2) {
					// Words count magnitudes, so only a word's parity affects how far it moves.
					var up [2]uint64
					for odd := range up {
						x := (int64(odd)<<40 + part) * (1 - 2*int64(sign))
						rounded := bigRound(big.NewInt(x), 40, r, 1<<31)
						up[odd] = rounded.Abs(rounded).Uint64() - uint64(odd)
					}
					for word := range uint64(finite - 1) {
						below, above := f.Decode(sign<<15|word), f.Decode(sign<<15|(word+1))
						x := math.Copysign(below+(above-below)*float64(part)/(1<<40), below)
						want := sign<<15 | (word + up[word&1])
						if got, clipped := f.Encode(x, Mode{Rounding: r}, 1<<31); got != want || clipped {
							t.Fatalf("%v.Encode(%x, %v) = %#x, %t; want %#x", f, x, r, got, clipped, want)
						}
					}
				}
			}
		}
	}
}

func TestFloat32(t *testing.T) {
	f := Format{Kind: Float32}
	often(t, func(t *rapid.T) {
		x := rapid.Float64Range(-math.MaxFloat32, math.MaxFloat32).Draw(t, "x")
		if bits, _ := f.Encode(x, Mode{Rounding: Even}, 0); bits != uint64(math.Float32bits(float32(x))) {
			t.Fatalf("%x became %x", x, f.Decode(bits))
		}
		for r, mode := range map[Rounding]big.RoundingMode{Floor: big.ToNegativeInf, Zero: big.ToZero} {
			want, _ := new(big.Float).SetPrec(24).SetMode(mode).SetFloat64(x).Float64()
			if got, _ := f.Quantize(x, Mode{Rounding: r}, 0); got != want && math.Abs(x) >= 0x1p-126 {
				t.Fatalf("%v: %x became %x, want %x", r, x, got, want)
			}
		}
	})
}

func TestFitIsTight(t *testing.T) {
	often(t, func(t *rapid.T) {
		width, signed := rapid.IntRange(2, 64).Draw(t, "width"), rapid.Bool().Draw(t, "signed")
		largest := rapid.Float64Range(1e-20, 1e20).Draw(t, "largest")
		f := Fit(width, signed, largest)
		finer := Format{Signed: signed, Int: f.Int - 1, Frac: f.Frac + 1}
		holds := func(f Format) bool { return largest <= f.Max() && largest < pow2(f.Int) } // a wide Max rounds up
		if f.Width() != width || f.Signed != signed || !holds(f) || holds(finer) {
			t.Fatalf("Fit(%d, %t, %g) = %v", width, signed, largest, f)
		}
	})
}
