package emulator

import (
	"math"

	"github.com/spikefit/spikefit/fixedpoint"
	"github.com/spikefit/spikefit/internal/rng"
)

// addNoise moves the voltages of a run by a step's membrane noise.
func (b *block[T, S]) addNoise(r *run[T, S], step int64) {
	for j := range r.size {
		random := rng.New(rng.Key(b.img.Seed, rng.Noise, uint64(r.id)+uint64(j), uint64(step)))
		b.v[r.slot+j] = b.nudge(b.v[r.slot+j], float64(r.noise*random.Normal()), b.img.Datapath.Voltage)
	}
}

// nudgeReal adds mV to a voltage. The update that follows rounds it.
func nudgeReal(v, mV float64, _ fixedpoint.Format) float64 { return v + mV }

// nudgeInteger adds mV, rounded to the nearest, to a fixed-point voltage. The sum
// stops at the ends of the format.
func nudgeInteger[T int32 | int64](v T, mV float64, format fixedpoint.Format) T {
	const most = 1 << 62
	by := fixedpoint.WideOf(int64(max(-most, min(math.Round(math.Ldexp(mV, format.Frac)), most))))
	sum, _ := format.Narrow(fixedpoint.WideOf(int64(v)).Add(by), 0, fixedpoint.Mode{Overflow: fixedpoint.Saturate}, 0)
	return T(sum)
}
