package emulator

import (
	"math"

	"github.com/spikefit/spikefit/fixedpoint"
	"github.com/spikefit/spikefit/hw"
	"github.com/spikefit/spikefit/internal/sim/kernel"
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
	voltage, current quantizer
	keep, threshold  float64
	decay, gain      [2]float64
	weight           [2]float64 // of a Poisson spike, in ring units
	ringUnit         [2]float64
	ringMax          float64
	random           [3][]uint32 // with stochastic rounding: for the run's voltages, and its currents

	bias float64 // the exact scheme only

	held                     bool
	resistance, offset, rest float64
}

func newRealStepper(p *parameters) *realStepper {
	img, pop, mode := p.img, p.core.Population, p.img.Chip.State.Mode()
	k := &realStepper{
		voltage: newQuantizer(img.Datapath.Voltage, mode), current: newQuantizer(img.Datapath.Current, mode),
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
	k.integrate(l, clips)
	if l.Random != nil && k.random[0] == nil {
		k.random = [3][]uint32{make([]uint32, len(l.V)), make([]uint32, len(l.V)), make([]uint32, len(l.V))}
	}
	for j := range k.random[0] {
		voltage, current := fractions(l.Random, j)
		k.random[0][j], k.random[1][j], k.random[2][j] = voltage, current[0], current[1]
	}
	clips.Voltage += k.voltage.all(l.V, k.random[0])
	clips.Current += k.current.all(l.Current[0], k.random[1]) + k.current.all(l.Current[1], k.random[2])
	for j, v := range l.V {
		if v >= k.threshold {
			l.Above[j/64] |= 1 << (j % 64)
		}
	}
}

// integrate takes the state through a step, without rounding it to its formats.
func (k *realStepper) integrate(l *kernel.Lanes[float64, float64], clips *kernel.Clips) {
	n := len(l.V)
	for sign, ring := range l.Ring {
		weight, top, unit, counts := k.weight[sign], k.ringMax, k.ringUnit[sign], l.Counts[:len(ring)]
		for j, sum := range ring {
			if sum += float64(float64(counts[j]) * weight); sum > top {
				sum = top
				clips.Ring++
			}
			ring[j] = sum * unit
		}
	}
	voltage, currentEx, currentIn, dueEx, dueIn := l.V, l.Current[0][:n], l.Current[1][:n], l.Ring[0][:n], l.Ring[1][:n]
	for j, v := range voltage {
		ex, in := currentEx[j], currentIn[j]
		if k.held {
			ex, in = ex+float64(dueEx[j]*k.gain[0]), in+float64(dueIn[j]*k.gain[1])
			aim := float64((ex-in+k.offset)*k.resistance) + k.rest
			v, ex, in = aim-float64((aim-v)*k.keep), ex*k.decay[0], in*k.decay[1]
		} else {
			v = float64(v*k.keep) + float64(ex*k.gain[0]) - float64(in*k.gain[1]) + k.bias
			ex, in = float64(ex*k.decay[0])+dueEx[j], float64(in*k.decay[1])+dueIn[j]
		}
		voltage[j], currentEx[j], currentIn[j] = v, ex, in
	}
	clear(dueEx)
	clear(dueIn)
}
