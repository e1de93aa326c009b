package neurons

import (
	"math"
	"testing"

	"github.com/spikefit/spikefit/fixedpoint"
	"github.com/spikefit/spikefit/internal/rng"
)

func TestQuantizerAgreesWithQuantize(t *testing.T) {
	s := rng.New(1)
	for _, format := range []fixedpoint.Format{
		{Kind: fixedpoint.Float16}, {Kind: fixedpoint.BFloat16}, {Kind: fixedpoint.Float32}, {Kind: fixedpoint.Float64}, {Signed: true, Int: 8, Frac: 7},
	} {
		for _, rounding := range []fixedpoint.Rounding{fixedpoint.Floor, fixedpoint.Zero, fixedpoint.Nearest, fixedpoint.Even, fixedpoint.Stochastic} {
			mode := fixedpoint.Mode{Rounding: rounding}
			q := newQuantizer(format, mode)
			for range 50_000 {
				// Short mantissas make ties, and their neighbours near misses.
				x := math.Ldexp(float64(int64(s.Uint64())>>(32+s.Below(32))), int(s.Below(300))-170)
				x = [...]float64{x, math.Nextafter(x, 0), math.Nextafter(x, 2*x), x * s.Float64()}[s.Below(4)]
				r := []uint32{uint32(s.Uint64()) << s.Below(33)}
				want, clipped := format.Quantize(x, mode, r[0])
				if rounding != fixedpoint.Stochastic {
					r = nil
				}
				got := []float64{x}
				if clips := q.all(got, got, []float64{1}, r); math.Float64bits(got[0]) != math.Float64bits(want) || (clips == 1) != clipped {
					t.Fatalf("%v, %v: %x with %x gives %x, want %x", format, rounding, x, r, got[0], want)
				}
			}
		}
	}
}
