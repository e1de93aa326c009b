package emulator

import (
	"math"

	"github.com/spikefit/spikefit/fixedpoint"
	"github.com/spikefit/spikefit/hw"
	"github.com/spikefit/spikefit/internal/kernel"
)

var reals = representation[float64]{
	load:  (*hw.Memory).Value,
	nudge: nudgeReal,
	store: func(value float64, format fixedpoint.Format) uint64 {
		bits, _ := format.Encode(value, fixedpoint.Mode{Rounding: fixedpoint.Even}, 0)
		return bits
	},
}

func realBlock(m *Machine, cores []*core) (neurons, []float64, error) {
	return newBlock(m.img, cores, reals, func(p *parameters) (stepper[float64, float64], error) {
		return newRealStepper(p), nil
	})
}

// A realStepper computes a step in float64, and rounds the three results to the
// formats of the state. It serves chips that have a float anywhere in the path.
type realStepper struct {
	mode             fixedpoint.Mode
	voltage, current fixedpoint.Format
	keep, threshold  float64
	decay, gain      [2]float64
	weight           [2]float64 // of a Poisson spike, in ring units
	ringUnit         [2]float64
	ringMax          float64

	bias float64 // the exact scheme only

	held                     bool
	resistance, offset, rest float64
}

func newRealStepper(p *parameters) *realStepper {
	img, pop := p.img, p.core.Population
	k := &realStepper{
		mode: img.Chip.State.Mode(), voltage: img.Datapath.Voltage, current: img.Datapath.Current,
		keep: p.value("decay_v"), threshold: p.value("threshold"), bias: p.value("bias"),
		decay: [2]float64{p.value("decay_ex"), p.value("decay_in")}, gain: [2]float64{p.value("gain_ex"), p.value("gain_in")},
		weight: p.driveWeights(), ringUnit: [2]float64{img.RingUnit(pop, false), img.RingUnit(pop, true)}, ringMax: math.MaxFloat64,
		held:       img.Chip.State.Scheme == hw.HeldScheme,
		resistance: p.value("resistance"), offset: p.value("offset"), rest: p.value("rest"),
	}
	if bits := img.Chip.Ring.Format.Bare; bits > 0 {
		k.ringMax = float64(int64(1)<<bits - 1)
	}
	return k
}

func (k *realStepper) Step(l *kernel.Lanes[float64, float64], clips *kernel.Clips) {
	for j, v := range l.V {
		ex, in := l.Current[0][j], l.Current[1][j]
		dueEx := float64(take(l, 0, j, k.weight[0], k.ringMax, clips) * k.ringUnit[0])
		dueIn := float64(take(l, 1, j, k.weight[1], k.ringMax, clips) * k.ringUnit[1])
		if k.held {
			ex, in = ex+float64(dueEx*k.gain[0]), in+float64(dueIn*k.gain[1])
			aim := float64((ex-in+k.offset)*k.resistance) + k.rest
			v, ex, in = aim-float64((aim-v)*k.keep), ex*k.decay[0], in*k.decay[1]
		} else {
			v = float64(v*k.keep) + float64(ex*k.gain[0]) - float64(in*k.gain[1]) + k.bias
			ex, in = float64(ex*k.decay[0])+dueEx, float64(in*k.decay[1])+dueIn
		}
		forVoltage, forCurrent := fractions(l.Random, j)
		l.V[j] = k.quantize(k.voltage, v, forVoltage, &clips.Voltage)
		l.Current[0][j] = k.quantize(k.current, ex, forCurrent[0], &clips.Current)
		l.Current[1][j] = k.quantize(k.current, in, forCurrent[1], &clips.Current)
		if l.V[j] >= k.threshold {
			l.Above[j/64] |= 1 << (j % 64)
		}
	}
}

func (k *realStepper) quantize(format fixedpoint.Format, x float64, random uint32, clips *int64) float64 {
	y, clipped := format.Quantize(x, k.mode, random)
	if clipped {
		*clips++
	}
	return y
}
