package kernel

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/spikefit/spikefit/internal/exact"
	"github.com/spikefit/spikefit/internal/rng"
)

var (
	specialFloats = []float64{
		0, math.Copysign(0, -1), 1, -1, 0.5, -0.5, math.NaN(), math.Inf(1), math.Inf(-1),
		5e-324, -5e-324, 0x1p-1022, math.MaxFloat64, -math.MaxFloat64, 1<<52 - 0.5, -1 << 53,
	}
	specialInts = []int64{0, 1, -1, 63, 64, math.MaxInt32, math.MinInt32, 1 << 31, 1 << 32, math.MaxInt64, math.MinInt64}
)

func (d *dice) float() float64 {
	return []float64{specialFloats[d.upTo(len(specialFloats)-1)], 20 * d.Normal(), math.Float64frombits(d.Uint64())}[d.upTo(2)]
}

func (d *dice) integer() int64 {
	return choose(d.upTo(1) == 0, specialInts[d.upTo(len(specialInts)-1)], int64(d.Uint64())>>d.upTo(63))
}

func draw[T any](n int, value func() T) []T {
	values := make([]T, n)
	for j := range values {
		values[j] = value()
	}
	return values
}

func truth[T float64 | int64](condition bool) T { return choose[T](condition, 1, 0) }

// A definition says what an operation does to one element.
type definition[T any] struct {
	name     string
	operands int
	result   func(a, b, c T) T
}

var floatOps = map[FloatOp]definition[float64]{
	FloatAdd:    {"Add", 2, func(a, b, _ float64) float64 { return a + b }},
	FloatSub:    {"Sub", 2, func(a, b, _ float64) float64 { return a - b }},
	FloatMul:    {"Mul", 2, func(a, b, _ float64) float64 { return a * b }},
	FloatMin:    {"Min", 2, func(a, b, _ float64) float64 { return choose(a < b, a, b) }},
	FloatMax:    {"Max", 2, func(a, b, _ float64) float64 { return choose(a > b, a, b) }},
	FloatLess:   {"Less", 2, func(a, b, _ float64) float64 { return truth[float64](a < b) }},
	FloatAtMost: {"AtMost", 2, func(a, b, _ float64) float64 { return truth[float64](a <= b) }},
	FloatEqual:  {"Equal", 2, func(a, b, _ float64) float64 { return truth[float64](a == b) }},
	FloatSelect: {"Select", 3, func(a, b, c float64) float64 { return choose(a != 0, b, c) }},
	FloatFloor:  {"Floor", 1, func(a, _, _ float64) float64 { return math.Floor(a) }},
	FloatExp:    {"Exp", 1, func(a, _, _ float64) float64 { return exact.Exp(a) }},
}

var intOps = map[IntOp]definition[int64]{
	IntAdd:    {"Add", 2, func(a, b, _ int64) int64 { return a + b }},
	IntSub:    {"Sub", 2, func(a, b, _ int64) int64 { return a - b }},
	IntMul:    {"Mul", 2, func(a, b, _ int64) int64 { return a * b }},
	IntMul32:  {"Mul32", 2, func(a, b, _ int64) int64 { return a * b }},
	IntLeft:   {"Left", 2, func(a, b, _ int64) int64 { return a << (b & 63) }},
	IntRight:  {"Right", 2, func(a, b, _ int64) int64 { return a >> (b & 63) }},
	IntAnd:    {"And", 2, func(a, b, _ int64) int64 { return a & b }},
	IntMin:    {"Min", 2, func(a, b, _ int64) int64 { return min(a, b) }},
	IntMax:    {"Max", 2, func(a, b, _ int64) int64 { return max(a, b) }},
	IntLess:   {"Less", 2, func(a, b, _ int64) int64 { return truth[int64](a < b) }},
	IntEqual:  {"Equal", 2, func(a, b, _ int64) int64 { return truth[int64](a == b) }},
	IntSelect: {"Select", 3, func(a, b, c int64) int64 { return choose(a != 0, b, c) }},
}

// eachMix calls check at every length, with each operand being full, one value, or
// dst itself. With three operands, the mixes take turns at the longer lengths.
// before holds the operands' values at each element.
func eachMix[T comparable](t *testing.T, operands int, value func() T, check func(dst []T, in [3][]T, before [][3]T)) {
	const sentinels = 20
	pool, mixes := draw(4096, value), []int{1, 3, 9, 27}[operands]
	d := &dice{rng.New(6)}
	some := func(n int) []T { return slices.Clone(pool[d.upTo(len(pool)-n):][:n]) }
	for n := range 270 {
		for mix := range mixes {
			if n > 40 && mixes > 9 && (mix+n)%4 != 0 {
				continue
			}
			all := some(n + 2*sentinels)
			old, dst, before := slices.Clone(all), all[sentinels:][:n], make([][3]T, n)
			var in [3][]T
			for i, kinds := 0, mix; i < operands; i, kinds = i+1, kinds/3 {
				if in[i] = dst; kinds%3 < 2 {
					in[i] = some([]int{n, 1}[kinds%3])
				}
				for j := range before {
					before[j][i] = at(in[i], j)
				}
			}
			check(dst, in, before)
			if copy(old[sentinels:], dst); !slices.EqualFunc(all, old, same) {
				t.Fatalf("length %d: a kernel wrote out of bounds", n)
			}
		}
	}
}

// same compares bits, but takes all NaNs for one.
func same[T comparable](a, b T) bool {
	if x, ok := any(a).(float64); ok {
		y := any(b).(float64)
		return math.Float64bits(x) == math.Float64bits(y) || math.IsNaN(x) && math.IsNaN(y)
	}
	return a == b
}

func checkOp[T comparable](t *testing.T, op definition[T], apply func(dst, a, b, c []T), value func() T) {
	eachMix(t, op.operands, value, func(dst []T, in [3][]T, before [][3]T) {
		apply(dst, in[0], in[1], in[2])
		for j, x := range before {
			if want := op.result(x[0], x[1], x[2]); !same(dst[j], want) {
				t.Fatalf("%s%v is %v at %d of %d, want %v", op.name, x[:op.operands], dst[j], j, len(dst), want)
			}
		}
	})
}

func TestOpsMatchTheirDefinitions(t *testing.T) {
	atEachLevel(t, func(t *testing.T) {
		for op, definition := range floatOps {
			checkOp(t, definition, op.Apply, (&dice{rng.New(7)}).float)
		}
		for op, definition := range intOps {
			d := &dice{rng.New(8)}
			checkOp(t, definition, op.Apply, choose(op == IntMul32, func() int64 { return int64(int32(d.integer())) }, d.integer))
		}
	})
}

func TestExpHasTheBitsOfExact(t *testing.T) {
	s := rng.New(9)
	x := append(slices.Clone(specialFloats), math.Float64frombits(0x7ff0000000000001), math.Float64frombits(0xfff8000000000abc))
	// Here the reduction changes its power of 2, or the result its exponent.
	for halves := -2160.; halves <= 2060; halves++ {
		edge := halves * math.Ln2 / 2
		x = append(x, edge, math.Nextafter(edge, 1e3), math.Nextafter(edge, -1e3))
	}
	for range 100_000 {
		x = append(x, 10*s.Normal(), 400*s.Normal(), -727+10*s.Normal(), 709.8+s.Normal()/4, math.Float64frombits(s.Uint64()))
	}
	want := make([]float64, len(x))
	for j := range x {
		want[j] = exact.Exp(x[j])
	}
	atEachLevel(t, func(t *testing.T) {
		got := make([]float64, len(x))
		FloatExp.Apply(got, x, nil, nil)
		for j := range x {
			if !sameBits(got[j:j+1], want[j:j+1]) {
				t.Fatalf("exp(%x) is %x, want %x", x[j], got[j], want[j])
			}
		}
	})
}

func TestFitMatchesItsDefinition(t *testing.T) {
	atEachLevel(t, func(t *testing.T) {
		d := &dice{rng.New(10)}
		eachMix(t, 2, d.integer, func(dst []int64, in [3][]int64, before [][3]int64) {
			spare, signed, wrap := d.upTo(63), d.upTo(1) == 0, d.upTo(1) == 0
			r := Range{Max: math.MaxInt64 >> spare, Wrap: wrap}
			if signed {
				r.Min = -r.Max - 1
			}
			clips := r.Fit(dst, in[0], in[1])
			for j, x := range before {
				want := min(max(x[0], r.Min), r.Max)
				if wrap {
					want = choose(signed, x[0]<<spare>>spare, x[0]&r.Max)
				}
				if clips -= truth[int64](want != x[0] && x[1] != 0); dst[j] != want {
					t.Fatalf("%+v brings %d to %d, want %d", r, x[0], dst[j], want)
				}
			}
			if clips != 0 {
				t.Fatalf("%+v, length %d: %d clips too many", r, len(dst), clips)
			}
		})
	})
}

func TestShortOperandsPanic(t *testing.T) {
	f, i := make([]float64, 16), make([]int64, 16)
	above, counts, one := []uint64{0}, make([]uint16, 16), []float64{1}
	atEachLevel(t, func(t *testing.T) {
		for name, call := range map[string]func(){
			"short a":      func() { FloatExp.Apply(f, f[:8], nil, nil) },
			"no b":         func() { FloatAdd.Apply(f, f, nil, nil) },
			"no c":         func() { IntSelect.Apply(i, i, i, nil) },
			"short counts": func() { Range{}.Fit(i, i, i[:2]) },
			"short column": func() {
				(&Leak{Keep: one, Drive: one, Threshold: one, Gain: one, Decay: f[:8]}).Step(f, f, nil, counts, above)
			},
		} {
			t.Run(name, func(t *testing.T) {
				defer func() {
					if recover() == nil {
						t.Error("no panic")
					}
				}()
				call()
			})
		}
	})
}

func TestTakeSumsMatchesItsDefinition(t *testing.T) {
	atEachLevel(t, func(t *testing.T) {
		d := &dice{rng.New(11)}
		for _, n := range lengths() {
			due, counts := draw(n, func() uint32 { return d.bits(d.upTo(32)) }), draw(n, func() uint16 { return uint16(d.bits(d.upTo(16))) })
			weight, top := d.bits(d.upTo(32)), int64(1)<<d.upTo(49)-1
			dst, sums := guarded(t, make([]int64, n), -7), guarded(t, due, 77)
			clips := TakeSums(dst, sums, counts, weight, top)
			for j := range n {
				sum := int64(due[j]) + int64(counts[j])*int64(weight)
				if clips -= truth[int64](sum > top); dst[j] != min(sum, top) || sums[j] != 0 {
					t.Fatalf("length %d: element %d is %d and leaves %d, want %d and 0", n, j, dst[j], sums[j], min(sum, top))
				}
			}
			if clips != 0 {
				t.Fatalf("length %d: %d clips too many", n, clips)
			}
		}
	})
}

func TestAddCountsMatchesItsDefinition(t *testing.T) {
	atEachLevel(t, func(t *testing.T) {
		d := &dice{rng.New(12)}
		for _, n := range lengths() {
			old, counts, weight := draw(n, d.float), draw(n, func() uint16 { return uint16(d.bits(d.upTo(16))) }), d.float()
			sums := guarded(t, old, -7)
			AddCounts(sums, counts, weight)
			for j := range n {
				if want := old[j] + float64(float64(counts[j])*weight); !same(sums[j], want) {
					t.Fatalf("length %d: sum %d is %v, want %v", n, j, sums[j], want)
				}
			}
		}
	})
}

// checkSearch hides a value at each place among others, and beyond their end.
func checkSearch[T any](t *testing.T, others, sought []T, search func([]T) int) {
	t.Helper()
	for n := range 270 {
		values := slices.Repeat(others, n+20)[:n+20]
		for place := range values {
			old := values[place]
			values[place] = sought[(n+place)%len(sought)]
			if got := search(values[:n]); got != min(place, n) {
				t.Fatalf("%v at %d of %d was found at %d", values[place], place, n, got)
			}
			values[place] = old
		}
	}
}

func TestSearches(t *testing.T) {
	atEachLevel(t, func(t *testing.T) {
		checkSearch(t, specialFloats[:2], specialFloats[2:], func(x []float64) int { return nextNonzero(x, 0) })
		checkSearch(t, specialInts[:1], specialInts[1:], func(x []int64) int { return nextNonzero(x, 0) })
		checkSearch(t, slices.Concat(specialFloats[:6], specialFloats[9:]), specialFloats[6:9], FirstNonfinite)
		flags := make([]int64, 100)
		flags[3], flags[4], flags[60], flags[99] = 1, 1, 1, 1
		if found := AppendNonzero(nil, flags, 100); !slices.Equal(found, []uint32{103, 104, 160, 199}) {
			t.Errorf("found %v", found)
		}
	})
}

// BenchmarkInterpreter times each loop on the blocks of a tape.
func BenchmarkInterpreter(b *testing.B) {
	const n = 256
	d := &dice{rng.New(13)}
	run := func(name string, work func()) { b.Run(name, func(b *testing.B) { benchmark(b, n, work) }) }
	x, y, z := draw(n, d.Normal), draw(n, d.Normal), make([]float64, n)
	for op := range FloatOp(len(floatOps)) {
		run("Float"+floatOps[op].name, func() { op.Apply(z, x, y, y[:1]) })
	}
	small := func() int64 { return int64(d.bits(6)) }
	i, j, k := draw(n, small), draw(n, small), make([]int64, n)
	for op := range IntOp(len(intOps)) {
		run("Int"+intOps[op].name, func() { op.Apply(k, i, j, j[:1]) })
	}
	sums, counts, zeros := make([]uint32, n), make([]uint16, n), make([]float64, n)
	run("Fit", func() { Range{Max: 127}.Fit(k, i, j) })
	run("TakeSums", func() { TakeSums(k, sums, counts, 3, 1000) })
	run("AddCounts", func() { AddCounts(z, counts, 3) })
	run("nextNonzero", func() { nextNonzero(zeros, 0) })
	run("FirstNonfinite", func() { FirstNonfinite(x) })
}

// BenchmarkCall shows the cost of a call that goes through a function value.
func BenchmarkCall(b *testing.B) {
	for _, n := range []int{4, 7, 64, 256} {
		x, one, apply := make([]float64, n), []float64{1}, []func(dst, a, b, c []float64){FloatAdd.Apply}
		b.Run(fmt.Sprint(n), func(b *testing.B) { benchmark(b, n, func() { apply[0](x, x, one, nil) }) })
	}
}
