package kernel

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/spikefit/spikefit/internal/rng"
)

func (k *Leak) columns() []*[]float64 {
	return []*[]float64{&k.Keep, &k.Drive, &k.Threshold, &k.Gain, &k.Decay, &k.Gain2, &k.Decay2}
}

// Each neuron must come out as it does from the twin, alone with its own coefficients.
func TestLeakMatchesItsTwin(t *testing.T) {
	atEachLevel(t, func(t *testing.T) {
		d := &dice{rng.New(3)}
		for _, n := range lengths() {
			for currents := 1; currents <= 2; currents++ {
				for _, own := range []uint32{0, 1 << d.upTo(6), d.bits(7), 127} {
					checkLeak(t, d, n, currents, own)
				}
			}
		}
	})
}

// checkLeak makes those columns full whose bits are set in own.
func checkLeak(t *testing.T, d *dice, n, currents int, own uint32) {
	value := func() float64 { return choose(d.upTo(20) == 0, d.float(), d.Normal()) }
	k, alone := &Leak{Weight: 87.81}, &Leak{Weight: 87.81}
	columns := k.columns()[:3+2*currents]
	for i, column := range columns {
		*column = draw(choose(own>>i&1 == 1, n, 1), value)
	}
	var want, got [3][]float64
	for i := range 1 + currents {
		want[i] = draw(n, value)
		got[i] = guarded(t, want[i], -7)
	}
	counts, wantAbove := draw(n, func() uint16 { return uint16(d.Uint64()) }), make([]uint64, (n+63)/64)
	gotAbove := guarded(t, slices.Repeat([]uint64{math.MaxUint64}, len(wantAbove)), 0xa5a5)
	k.Step(got[0], got[1], got[2], counts, gotAbove)
	for j := range n {
		for i, column := range alone.columns()[:len(columns)] {
			*column = []float64{at(*columns[i], j)}
		}
		alone.stepGo(j, want[0][:j+1], want[1], want[2], counts, wantAbove)
	}
	for i := range got {
		if !slices.EqualFunc(got[i], want[i], same) || !slices.Equal(gotAbove, wantAbove) {
			t.Fatalf("length %d, %d currents, columns %07b: the kernels differ", n, currents, own)
		}
	}
}

func TestLeakFiresAtTheThreshold(t *testing.T) {
	atEachLevel(t, func(t *testing.T) {
		for _, thresholds := range []int{1, 8} {
			v, above, zero := []float64{0, 1, 2, math.Nextafter(1, 0), math.NaN(), -1, 1, 0}, []uint64{0}, []float64{0}
			k := &Leak{Keep: []float64{1}, Threshold: slices.Repeat([]float64{1}, thresholds), Drive: zero, Gain: zero, Decay: zero}
			if k.Step(v, make([]float64, 8), nil, make([]uint16, 8), above); above[0] != 0b01000110 {
				t.Errorf("got %08b", above[0])
			}
		}
	})
}

// benchmarkColumns times a population, in calls of up to a chunk, with none, the
// first, the first four and all of its coefficients varying. prepare gets a
// function that makes the columns, and returns the call.
func benchmarkColumns[T any](b *testing.B, prepare func(n int, column func(T) []T) func()) {
	for _, neurons := range []int{64, Chunk, 10_000} {
		for _, own := range []int{0, 1, 4, 9} {
			var calls []func()
			for left := neurons; left > 0; left -= Chunk {
				n, made := min(left, Chunk), 0
				calls = append(calls, prepare(n, func(value T) []T {
					made++
					return slices.Repeat([]T{value}, choose(made <= own, n, 1))
				}))
			}
			b.Run(fmt.Sprintf("%d/own=%s", neurons, choose(own == 9, "all", fmt.Sprint(own))), func(b *testing.B) {
				benchmark(b, neurons, func() {
					for _, call := range calls {
						call()
					}
				})
			})
		}
	}
}

func BenchmarkLeak(b *testing.B) {
	counts, above := slices.Repeat([]uint16{1}, Chunk), make([]uint64, Chunk/64)
	benchmarkColumns(b, func(n int, column func(float64) []float64) func() {
		k := &Leak{Drive: column(0), Keep: column(0.99), Gain: column(1e-4), Threshold: column(15), Decay: column(0.8), Weight: 88}
		v, current := make([]float64, n), make([]float64, n)
		return func() { k.Step(v, current, nil, counts, above) }
	})
}
