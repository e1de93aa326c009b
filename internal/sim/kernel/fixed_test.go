package kernel

import (
	"math"
	"reflect"
	"slices"
	"testing"

	"github.com/spikefit/spikefit/internal/rng"
)

type intLanes = Lanes

// A dice draws parameters and state. Magnitudes are spread over all widths, so that
// some cases never clip, some now and then, and some all the time.
type dice struct{ rng.Stream }

func (d *dice) upTo(n int) uint { return uint(d.Below(uint32(n + 1))) }

func (d *dice) bits(n uint) uint32 { return uint32(d.Uint64() >> 32 >> (32 - n)) }

func (d *dice) valueRange() Range {
	r := Range{Max: math.MaxInt32 >> (d.upTo(1) * d.upTo(20)), Wrap: d.upTo(1) == 0}
	if d.upTo(3) > 0 {
		r.Min = -r.Max - 1
	}
	return r
}

func (d *dice) feed() Feed {
	return Feed{[2]uint32{d.bits(d.upTo(16)), d.bits(d.upTo(16))}, math.MaxInt32 >> d.upTo(16)}
}

// in draws a value of a range, divided by 2^shift.
func (d *dice) in(r Range, shift uint) int32 {
	return int32((int64(d.Uint64()>>32)%(r.Max-r.Min+1) + r.Min) >> shift)
}

// column returns values for n neurons: one for all or, with a chance of own/4, one for each.
func column[T int32 | uint32 | int64](d *dice, n int, own uint, value func() T) []int64 {
	return draw(choose(d.upTo(3) < own, n, 1), func() int64 { return int64(value()) })
}

// unsigned returns a column of numbers of some bits.
func (d *dice) unsigned(n int, own, bits uint) []int64 {
	return column(d, n, own, func() uint32 { return d.bits(bits) })
}

// within returns a column of values of a range, divided by 2^shift.
func (d *dice) within(n int, own uint, r Range, shift uint) []int64 {
	return column(d, n, own, func() int32 { return d.in(r, shift) })
}

func (d *dice) lanes(n int, voltage, current Range, random bool) *intLanes {
	l, shift, ringBits := &intLanes{Above: make([]uint64, (n+63)/64)}, d.upTo(1)*d.upTo(12), d.upTo(16)
	for range n {
		if d.upTo(50) > 0 {
			l.Counts = append(l.Counts, uint16(d.bits(2)))
		} else {
			l.Counts = append(l.Counts, uint16(d.bits(16)))
		}
		l.V = append(l.V, d.in(voltage, shift))
		for sign := range l.Ring {
			value, sum := d.in(Range{Max: current.Max}, shift), d.bits(ringBits)
			if d.upTo(50) == 0 {
				value, sum = d.in(current, 0), d.bits(d.upTo(32))
			}
			l.Current[sign], l.Ring[sign] = append(l.Current[sign], value), append(l.Ring[sign], sum)
		}
		if random {
			l.Random = append(l.Random, d.bits(32), d.bits(32))
		}
	}
	return l
}

// checkTwins compares Step with the Go twin, and reports whether nothing was clipped.
func checkTwins(t *testing.T, want *intLanes, step func(*intLanes, *Clips), twin func(*intLanes, int, int, *Clips)) bool {
	t.Helper()
	got := &intLanes{V: guarded(t, want.V, 77), Counts: want.Counts, Random: want.Random, Above: guarded(t, want.Above, 77)}
	for sign := range got.Ring {
		got.Current[sign], got.Ring[sign] = guarded(t, want.Current[sign], 77), guarded(t, want.Ring[sign], 77)
	}
	var gotClips, wantClips Clips
	step(got, &gotClips)
	twin(want, 0, len(want.V), &wantClips)
	if !reflect.DeepEqual(got, want) || gotClips != wantClips {
		t.Fatalf("length %d: the kernels differ; clips %v and %v", len(want.V), gotClips, wantClips)
	}
	return wantClips == Clips{}
}

// checkCases runs random cases of all lengths, of which some must clip and some not.
func checkCases(t *testing.T, check func(t *testing.T, d *dice, n int) (clean bool)) {
	atEachLevel(t, func(t *testing.T) {
		const cases = 6000
		d, clean := &dice{rng.New(5)}, 0
		for i := range cases {
			if n := 1 + i%270; check(t, d, n) && n >= 8 {
				clean++
			}
		}
		if clean < cases/50 || clean > cases*9/10 {
			t.Errorf("%d of %d cases did not clip", clean, cases)
		}
	})
}

func TestFixedMatchesItsTwin(t *testing.T) {
	checkCases(t, func(t *testing.T, d *dice, n int) bool {
		bits, own := 1+d.upTo(29), d.upTo(1)*d.upTo(4)
		half, mode := int64(1)<<(bits-1), d.upTo(4)
		k := &Fixed{
			Feed: d.feed(), Keep: d.unsigned(n, own, bits), Bias: column(d, n, own, func() int64 { return int64(d.Uint64()) >> (54 - bits) }),
			GainShift: ShiftBy(int(d.upTo(24)) - 20), Voltage: d.valueRange(), Current: d.valueRange(),
			Rounder: []Rounder{{bits, 0, 0, 0}, {bits, half, 0, 0}, {bits, 0, 2*half - 1, 0}, {bits, half - 1, 0, 1}, {bits, 0, 0, 0}}[mode],
		}
		for sign := range 2 {
			k.Decay[sign], k.Gain[sign] = d.unsigned(n, own, bits), d.unsigned(n, own, d.upTo(25))
			k.InputShift[sign] = ShiftBy(int(d.upTo(int(bits)+8)) - 8)
		}
		k.Threshold = d.within(n, own, k.Voltage, d.upTo(31))
		return checkTwins(t, d.lanes(n, k.Voltage, k.Current, mode == 4), k.Step, k.stepGo)
	})
}

func TestHeldMatchesItsTwin(t *testing.T) {
	checkCases(t, func(t *testing.T, d *dice, n int) bool {
		bits, own := 1+d.upTo(29), d.upTo(1)*d.upTo(4)
		k := &Held{
			Feed: d.feed(), Keep: d.unsigned(n, own, bits), Resistance: d.unsigned(n, own, d.upTo(31)), KeepShift: bits, VoltageShift: 1 + d.upTo(40),
			Voltage: d.valueRange(), Current: d.valueRange(),
		}
		k.Total = Range{-k.Current.Max - 1, k.Current.Max, k.Current.Wrap}
		k.Offset, k.Rest, k.Threshold = d.within(n, own, k.Total, 4), d.within(n, own, k.Voltage, 4), d.within(n, own, k.Voltage, d.upTo(31))
		for sign := range 2 {
			k.Decay[sign], k.Gain[sign], k.InputShift[sign] = d.unsigned(n, own, 32), d.unsigned(n, own, 32), 16+d.upTo(30)
		}
		return checkTwins(t, d.lanes(n, k.Voltage, k.Current, false), k.Step, k.stepGo)
	})
}

// A neuron among unequal ones must come out as it does among its equals.
func TestEachNeuronGetsItsOwnCoefficients(t *testing.T) {
	const n = 21
	atEachLevel(t, func(t *testing.T) {
		for name, build := range map[string]func(func(int64) []int64) stepper{"Fixed": someFixed, "Held": someHeld} {
			for varied := range 9 {
				// step scales the varied coefficient by 16ths.
				step := func(scales ...int64) *intLanes {
					made, l := -1, (&dice{rng.New(14)}).lanes(n, Range{Max: 1 << 12}, Range{Max: 1 << 12}, false)
					build(func(value int64) (column []int64) {
						made++
						for _, scale := range choose(made == varied, scales, []int64{16}) {
							column = append(column, value*scale/16)
						}
						return column
					}).Step(l, new(Clips))
					return l
				}
				scales := draw(n, (&dice{rng.New(15)}).scale)
				got := step(scales...)
				for j, scale := range scales {
					want := step(scale)
					if got.V[j] != want.V[j] || got.Current[0][j] != want.Current[0][j] || got.Current[1][j] != want.Current[1][j] ||
						(got.Above[0]^want.Above[0])>>j&1 == 1 {
						t.Fatalf("%s, column %d: neuron %d differs", name, varied, j)
					}
				}
			}
		}
	})
}

func (d *dice) scale() int64 { return int64(d.upTo(16)) }

func TestDiscardedValuesAreNoClips(t *testing.T) {
	const n = 19
	one, zero, narrow := []int64{1}, []int64{0}, Range{Min: -8, Max: 7}
	feed, none := Feed{RingMax: 255}, [2][]int64{zero, zero}
	atEachLevel(t, func(t *testing.T) {
		for _, c := range []struct {
			k               stepper
			active, resting Clips // of one neuron
		}{
			{&Fixed{
				Feed: feed, Keep: zero, Threshold: one, Bias: []int64{100}, Decay: none, Gain: none,
				Rounder: Rounder{Bits: 1}, Voltage: narrow, Current: narrow,
			}, Clips{1, 1, 1}, Clips{1, 1, 0}},
			{&Held{
				Feed: feed, Keep: []int64{4}, Resistance: []int64{4}, Offset: one, Rest: zero, Threshold: one, Decay: none, Gain: [2][]int64{one, one},
				Voltage: narrow, Current: narrow, Total: narrow,
			}, Clips{1, 2, 3}, Clips{1, 1, 0}},
		} {
			l := &intLanes{
				V: slices.Repeat([]int32{-8}, n), Current: [2][]int32{make([]int32, n), make([]int32, n)},
				Ring: [2][]uint32{slices.Repeat([]uint32{256}, n), make([]uint32, n)}, Counts: make([]uint16, n), Above: []uint64{0},
				Until: make([]int64, n), Step: 5,
			}
			l.Until[0], l.Until[9], l.Until[18] = 4, 5, 6 // two are refractory
			var got Clips
			c.k.Step(l, &got)
			total := func(active, resting int64) int64 { return (n-2)*active + 2*resting }
			want := Clips{total(c.active.Ring, c.resting.Ring), total(c.active.Current, c.resting.Current), total(c.active.Voltage, c.resting.Voltage)}
			if got != want {
				t.Errorf("%T: clips %+v, want %+v", c.k, got, want)
			}
		}
	})
}

type stepper interface{ Step(*intLanes, *Clips) }

var (
	int32Range = Range{Min: math.MinInt32, Max: math.MaxInt32}
	someFeed   = Feed{Weight: [2]uint32{900}, RingMax: 1<<24 - 1}
)

func someFixed(column func(int64) []int64) stepper {
	return &Fixed{
		Feed: someFeed, Bias: column(1 << 22), Keep: column(1 << 17), Gain: [2][]int64{column(1 << 14), column(1 << 13)},
		Decay: [2][]int64{column(1 << 16), column(1 << 15)}, Threshold: column(1 << 11),
		Rounder: Rounder{Bits: 18}, Voltage: int32Range, Current: int32Range,
	}
}

func someHeld(column func(int64) []int64) stepper {
	return &Held{
		Feed: someFeed, Offset: column(100), Keep: column(1 << 14), Resistance: column(64), Rest: column(-200), Threshold: column(1 << 11),
		Gain: [2][]int64{column(1 << 30), column(1 << 29)}, Decay: [2][]int64{column(1 << 31), column(1 << 30)},
		InputShift: [2]uint{32, 32}, KeepShift: 15, VoltageShift: 6, Voltage: int32Range, Current: int32Range, Total: int32Range,
	}
}

func benchmarkDatapath(b *testing.B, build func(column func(int64) []int64) stepper) {
	counts := slices.Repeat([]uint16{1}, Chunk)
	benchmarkColumns(b, func(n int, column func(int64) []int64) func() {
		k, l, clips := build(column), (&dice{}).lanes(n, Range{Max: 255}, Range{Max: 255}, false), new(Clips)
		l.Counts = counts[:n]
		return func() { k.Step(l, clips) }
	})
}

func BenchmarkFixed(b *testing.B) { benchmarkDatapath(b, someFixed) }

func BenchmarkHeld(b *testing.B) { benchmarkDatapath(b, someHeld) }
