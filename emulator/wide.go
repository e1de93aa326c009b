package emulator

import (
	"fmt"

	"github.com/spikefit/spikefit/fixedpoint"
	"github.com/spikefit/spikefit/hw"
	"github.com/spikefit/spikefit/internal/sim/kernel"
)

// fixedParams are the parameters of a fixed-point neuron as integers, with the
// shifts that align their products. docs/chips.md gives the formulas.
type fixedParams struct {
	mode             fixedpoint.Mode
	voltage, current fixedpoint.Format
	keep, threshold  int64
	decay, gain      [2]int64
	weight           [2]float64 // of a Poisson spike
	ringBits         int
	bits             int    // fraction bits of keep
	inputShift       [2]int // to the left in the exact scheme, to the right in the held one

	// The exact scheme only.
	bias                 int64
	gainShift, biasShift int

	// The held scheme only.
	held                     bool
	resistance, offset, rest int64
	voltageShift             int
	total                    fixedpoint.Format
}

func newFixedParams(p *parameters) fixedParams {
	path := &p.img.Datapath
	k := fixedParams{
		mode: p.img.Chip.State.Mode(), voltage: path.Voltage, current: path.Current,
		keep: p.raw("decay_v"), threshold: p.raw("threshold"), bits: p.format("decay_v").Frac,
		decay: [2]int64{p.raw("decay_ex"), p.raw("decay_in")}, gain: [2]int64{p.raw("gain_ex"), p.raw("gain_in")},
		weight: p.driveWeights(), ringBits: p.img.Chip.Ring.Format.Bare, held: p.img.Chip.State.Scheme == hw.HeldScheme,
	}
	fv, fi, fg := path.Voltage.Frac, path.Current.Frac, p.format("gain_ex").Frac
	fw := p.img.Populations[p.core.Population].WeightFraction
	if k.held {
		k.resistance, k.offset, k.rest, k.total = p.raw("resistance"), p.raw("offset"), p.raw("rest"), p.format("offset")
		k.voltageShift, k.inputShift = fi+k.bits-fv, [2]int{fw[0] + fg - fi, fw[1] + fg - fi}
	} else {
		k.bias, k.biasShift = p.raw("bias"), fv+k.bits-p.format("bias").Frac
		k.gainShift, k.inputShift = fv+k.bits-fi-fg, [2]int{fi + k.bits - fw[0], fi + k.bits - fw[1]}
	}
	return k
}

// sumBits returns how many bits, beside the sign, the largest sum can take.
func (k *fixedParams) sumBits() int {
	size := func(values ...int64) (n int) {
		for _, x := range values {
			for x>>n != x>>63 {
				n++
			}
		}
		return n
	}
	v, i := digits(k.voltage), digits(k.current)
	if k.held {
		return 1 + max(v+size(k.keep), i+32, i+size(k.resistance)+max(-k.voltageShift, 0),
			k.ringBits+32+max(-k.inputShift[0], -k.inputShift[1], 0))
	}
	return 2 + max(v+size(k.keep), i+size(k.decay[:]...), i+size(k.gain[:]...)+1+max(k.gainShift, 0),
		size(k.bias)+max(k.biasShift, 0), k.ringBits+max(k.inputShift[0], k.inputShift[1], 0))
}

// digits returns the bits of a fixed-point format beside its sign.
func digits(f fixedpoint.Format) int { return f.Int + f.Frac }

func integers[T int32 | int64]() representation[T] {
	return representation[T]{
		nudge: nudgeInteger[T],
		load:  func(m *hw.Memory, addr int, f hw.Field) T { return T(m.Int(addr, f)) },
		store: func(value T, format fixedpoint.Format) uint64 { return uint64(value) & (1<<format.Width() - 1) },
	}
}

func wideBlock(m *Machine, cores []*core) (neurons, []float64, error) {
	return newBlock(m.img, cores, integers[int64](), func(p *parameters) (stepper[int64, float64], error) {
		k := newFixedParams(p)
		if k.sumBits() > 126 || k.bits < 0 || k.total.IsFloat() {
			return nil, fmt.Errorf("state.voltage %v and state.current %v lie too far from each other or from the weights; bring their fraction bits closer",
				k.voltage, k.current)
		}
		return &wideStepper{k}, nil
	})
}

// A wideStepper computes in 128 bits. It defines the fixed-point arithmetic,
// which the narrow kernels have to match.
type wideStepper struct{ fixedParams }

func (k *wideStepper) Step(l *kernel.Lanes[int64, float64], clips *kernel.Clips) {
	top := float64(int64(1)<<k.ringBits - 1)
	for j := range l.V {
		var due [2]int64
		for sign := range due {
			due[sign] = int64(take(l, sign, j, k.weight[sign], top, clips))
		}
		if k.held {
			k.stepHeld(l, j, due, clips)
		} else {
			k.stepExact(l, j, due, clips)
		}
		if l.V[j] >= k.threshold {
			l.Above[j/64] |= 1 << (j % 64)
		}
	}
}

// take returns and clears what is due for a neuron and sign, saturating at top.
func take(l *kernel.Lanes[int64, float64], sign, j int, weight, top float64, clips *kernel.Clips) float64 {
	sum := l.Ring[sign][j] + float64(float64(l.Counts[j])*weight)
	l.Ring[sign][j] = 0
	if sum > top {
		clips.Ring++
		return top
	}
	return sum
}

// fractions returns the random fractions for a neuron's voltage and currents.
func fractions(random []uint32, j int) (voltage uint32, current [2]uint32) {
	if random == nil {
		return 0, current
	}
	y := random[2*j+1]
	return random[2*j], [2]uint32{y & 0xffff0000, y << 16}
}

// narrow drops n bits of x, or adds -n, and fits the result to a format.
func (k *wideStepper) narrow(format fixedpoint.Format, x fixedpoint.Wide, n int, random uint32, clips *int64) int64 {
	raw, clipped := format.Narrow(x.Shift(max(-n, 0)), uint(max(n, 0)), k.mode, random)
	if clipped {
		*clips++
	}
	return raw
}

func (k *wideStepper) stepExact(l *kernel.Lanes[int64, float64], j int, due [2]int64, clips *kernel.Clips) {
	forVoltage, forCurrent := fractions(l.Random, j)
	input := fixedpoint.Mul(l.Current[0][j], k.gain[0]).Sub(fixedpoint.Mul(l.Current[1][j], k.gain[1]))
	v := fixedpoint.Mul(l.V[j], k.keep).Add(input.Shift(k.gainShift)).Add(fixedpoint.WideOf(k.bias).Shift(k.biasShift))
	l.V[j] = k.narrow(k.voltage, v, k.bits, forVoltage, &clips.Voltage)
	for sign, current := range l.Current {
		sum := fixedpoint.Mul(current[j], k.decay[sign]).Add(fixedpoint.WideOf(due[sign]).Shift(k.inputShift[sign]))
		current[j] = k.narrow(k.current, sum, k.bits, forCurrent[sign], &clips.Current)
	}
}

// word is the format of an intermediate product, which only rounds.
var word = fixedpoint.Format{Kind: fixedpoint.Fixed, Signed: true, Int: 63}

// stepHeld rounds each of its six products. Stochastic rounding gives each 10
// bits of the neuron's two random words.
func (k *wideStepper) stepHeld(l *kernel.Lanes[int64, float64], j int, due [2]int64, clips *kernel.Clips) {
	var random uint64
	if l.Random != nil {
		random = uint64(l.Random[2*j])<<32 | uint64(l.Random[2*j+1])
	}
	product := func(a, b int64, shift int, clips *int64) fixedpoint.Wide {
		const share, half = 10, 1 << (31 - 10) // half a step of the fraction keeps it unbiased
		fraction := uint32(random>>(64-share))<<(32-share) | half
		random <<= share
		return fixedpoint.WideOf(k.narrow(word, fixedpoint.Mul(a, b), shift, fraction, clips))
	}
	fit := func(format fixedpoint.Format, x fixedpoint.Wide, clips *int64) int64 {
		return k.narrow(format, x, 0, 0, clips)
	}
	wide := fixedpoint.WideOf

	var current [2]int64
	for sign := range current {
		added := product(due[sign], k.gain[sign], k.inputShift[sign], &clips.Current)
		current[sign] = fit(k.current, wide(l.Current[sign][j]).Add(added), &clips.Current)
	}
	total := fit(k.total, wide(current[0]).Sub(wide(current[1])).Add(wide(k.offset)), &clips.Current)
	aim := fit(k.voltage, product(total, k.resistance, k.voltageShift, &clips.Voltage).Add(wide(k.rest)), &clips.Voltage)
	gap := fit(k.voltage, wide(aim).Sub(wide(l.V[j])), &clips.Voltage)
	l.V[j] = fit(k.voltage, wide(aim).Sub(product(gap, k.keep, k.bits, &clips.Voltage)), &clips.Voltage)
	for sign := range current {
		l.Current[sign][j] = fit(k.current, product(current[sign], k.decay[sign], 32, &clips.Current), &clips.Current)
	}
}
