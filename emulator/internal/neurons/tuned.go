package neurons

import (
	"math"
	"math/bits"
	"slices"

	"github.com/spikefit/spikefit/fixedpoint"
	"github.com/spikefit/spikefit/hw"
	"github.com/spikefit/spikefit/internal/sim/kernel"
	"github.com/spikefit/spikefit/internal/sim/program"
	"github.com/spikefit/spikefit/internal/sim/tape"
)

// A tuned span runs on [kernel.Fixed] or [kernel.Held], which give the bits of its circuit.
//
// The kernel runs on refractory neurons too. The span then puts their voltages
// back, which costs nothing for the many that are not refractory.
type tuned struct {
	*span[uint32]
	kernel            tunedKernel
	lanes             kernel.Lanes
	reset, refractory []int64
	resting           []resting
	clips             kernel.Clips
}

type tunedKernel interface {
	Step(l *kernel.Lanes, clips *kernel.Clips)
}

// A resting neuron is refractory.
type resting struct{ neuron, voltage int32 }

// newTuned returns nil unless the span's program has a kernel, and its formats suit that.
func newTuned(sp *span[uint32]) stepper {
	if sp.Program.Kernel == program.NoKernel || !program.UseKernels() || sp.img.Chip.Mismatch.Noise > 0 ||
		max(digits(sp.Voltage), digits(sp.Current)) > 31 || sp.drive.Weight > math.MaxUint16 {
		return nil
	}
	state, c := load(sp, (*hw.Memory).Int)
	s := &tuned{span: sp}
	if sp.Program.Kernel == program.Held {
		s.kernel, s.reset, s.refractory = s.held(c), c[program.HeldReset], c[program.HeldRefractory]
	} else {
		s.kernel, s.reset, s.refractory = s.exact(c), c[program.ExactReset], c[program.ExactRefractory]
	}
	if s.kernel == nil {
		return nil
	}
	narrow := func(k int) (column []int32) {
		for _, x := range state[k] {
			column = append(column, int32(x))
		}
		return column
	}
	s.lanes = kernel.Lanes{
		V: narrow(program.Voltage), Current: [2][]int32{narrow(program.CurrentEx), narrow(program.CurrentIn)}, Ring: sp.ring,
		Above: make([]uint64, (sp.size+63)/64), Until: state[program.Counter],
	}
	for i, until := range s.lanes.Until {
		if until > 0 {
			s.resting = append(s.resting, resting{int32(i), s.lanes.V[i]})
		}
	}
	return s
}

// digits returns the bits of a fixed-point format beside its sign.
func digits(f fixedpoint.Format) int { return f.Int + f.Frac }

// size returns the bits, beside the sign, of the largest of some values.
func size(columns ...[]int64) (n int) {
	for _, x := range slices.Concat(columns...) {
		n = max(n, bits.Len64(uint64(x^x>>63)))
	}
	return n
}

func (s *tuned) format(k int) fixedpoint.Format { return *s.Params.Fields[k].Format }

func (s *tuned) feed() kernel.Feed {
	weights := s.driveWeights()
	return kernel.Feed{Weight: [2]uint32{uint32(weights[0]), uint32(weights[1])}, RingMax: 1<<s.RingBits - 1}
}

func (s *tuned) rangeOf(f fixedpoint.Format) kernel.Range {
	r := kernel.Range{Max: 1<<digits(f) - 1, Wrap: s.Mode.Overflow == fixedpoint.Wrap}
	if f.Signed {
		r.Min = -r.Max - 1
	}
	return r
}

// exact returns the kernel for some constants, or nil if a sum could leave 63 bits.
func (s *tuned) exact(c [][]int64) tunedKernel {
	guard, fw := s.CoefficientBits, s.img.Populations[s.population].WeightFraction
	fv, fi, v, i := s.Voltage.Frac, s.Current.Frac, digits(s.Voltage), digits(s.Current)
	gainShift, inputShift := fv+guard-fi-s.format(program.GainEx).Frac, [2]int{fi + guard - fw[0], fi + guard - fw[1]}
	decay, gain := [2][]int64{c[program.DecayEx], c[program.DecayIn]}, [2][]int64{c[program.GainEx], c[program.GainIn]}
	widest := 2 + max(v+size(c[program.DecayV]), i+size(decay[:]...), i+size(gain[:]...)+1+max(gainShift, 0),
		size(c[program.ExactBias]), s.RingBits+max(inputShift[0], inputShift[1], 0))
	if widest > 63 || size(c[:program.GainIn+1]...) > 31 || s.format(program.ExactBias).Frac != fv+guard || s.format(program.GainIn) != s.format(program.GainEx) {
		return nil
	}
	rounder, step := kernel.Rounder{Bits: uint(guard)}, int64(1)<<guard
	switch s.Mode.Rounding {
	case fixedpoint.Zero:
		rounder.Negative = step - 1
	case fixedpoint.Nearest:
		rounder.Always = step / 2
	case fixedpoint.Even:
		rounder.Always, rounder.Odd = step/2-1, 1
	}
	return &kernel.Fixed{
		Feed: s.feed(), Keep: c[program.DecayV], Threshold: c[program.ExactThreshold], Bias: c[program.ExactBias], Decay: decay, Gain: gain,
		GainShift: kernel.ShiftBy(gainShift), InputShift: [2]kernel.Shift{kernel.ShiftBy(inputShift[0]), kernel.ShiftBy(inputShift[1])},
		Rounder: rounder, Voltage: s.rangeOf(s.Voltage), Current: s.rangeOf(s.Current),
	}
}

// held returns the kernel for some constants, or nil unless they have 32 bits, and all products
// are rounded down by 1 to 63 bits.
func (s *tuned) held(c [][]int64) tunedKernel {
	fw, fi, fg := s.img.Populations[s.population].WeightFraction, s.Current.Frac, s.format(program.GainEx).Frac
	shifts := []int{fw[0] + fg - fi, fw[1] + fg - fi, fi + s.CoefficientBits - s.Voltage.Frac}
	if s.Mode.Rounding != fixedpoint.Floor || slices.Min(shifts) < 1 || slices.Max(shifts) > 63 ||
		fg != 32 || size(c[program.DecayEx:program.GainIn+1]...) > 32 || size(c[program.DecayV], c[program.HeldResistance]) > 31 {
		return nil
	}
	return &kernel.Held{
		Feed: s.feed(), Keep: c[program.DecayV], Resistance: c[program.HeldResistance],
		Offset: c[program.HeldOffset], Rest: c[program.HeldRest], Threshold: c[program.HeldThreshold],
		Decay: [2][]int64{c[program.DecayEx], c[program.DecayIn]}, Gain: [2][]int64{c[program.GainEx], c[program.GainIn]},
		InputShift: [2]uint{uint(shifts[0]), uint(shifts[1])}, KeepShift: uint(s.CoefficientBits), VoltageShift: uint(shifts[2]),
		Voltage: s.rangeOf(s.Voltage), Current: s.rangeOf(s.Current), Total: s.rangeOf(s.format(program.HeldOffset)),
	}
}

func (s *tuned) update(counts []uint16, fired []uint32) []uint32 {
	l := &s.lanes
	if l.Counts, l.Step = counts, s.step; s.Mode.Rounding == fixedpoint.Stochastic {
		l.Random = s.draw(0, s.id, s.size)
	}
	clear(l.Above)
	s.kernel.Step(l, &s.clips)
	for word, mask := range l.Above {
		for ; mask != 0; mask &= mask - 1 {
			if i := 64*word + bits.TrailingZeros64(mask); l.Until[i] < s.step {
				fired, l.Until[i] = append(fired, s.id+uint32(i)), s.step+tape.At(s.refractory, i)
				s.resting = append(s.resting, resting{int32(i), int32(tape.At(s.reset, i))})
			}
		}
	}
	still := s.resting[:0]
	for _, r := range s.resting {
		if l.V[r.neuron] = r.voltage; l.Until[r.neuron] > s.step {
			still = append(still, r)
		}
	}
	s.resting = still
	return fired
}

func (s *tuned) state(i int) []uint64 {
	l := &s.lanes
	return []uint64{uint64(l.V[i]), uint64(l.Current[0][i]), uint64(l.Current[1][i]), uint64(max(l.Until[i]-s.step, 0))}
}
