package cells

import (
	"math"
	"math/bits"

	"github.com/spikefit/spikefit/internal/sim/kernel"
	"github.com/spikefit/spikefit/internal/sim/program"
	"github.com/spikefit/spikefit/internal/sim/tape"
)

// A leaky group runs on [kernel.Leak]. A refractory neuron's voltage is NaN,
// which stays NaN and reaches no threshold, so the kernel need not know of
// refractoriness.
type leaky struct {
	g       *group
	kernels []kernel.Leak // for each chunk
	until   []int64       // for each neuron, the last step that it sits out
	resting []int32       // the neurons whose voltage is NaN
	above   [kernel.Chunk / 64]uint64
}

func newLeaky(g *group) *leaky {
	s := &leaky{g: g, until: make([]int64, g.Size)}
	var negated []float64 // the kernel adds both currents
	for _, gain := range g.Constants[program.GainIn] {
		negated = append(negated, -gain)
	}
	for from := 0; from < g.Size; from += kernel.Chunk {
		part := func(column []float64) []float64 {
			return tape.Compact(tape.Part(column, from, min(from+kernel.Chunk, g.Size)))
		}
		c := g.Constants
		s.kernels = append(s.kernels, kernel.Leak{
			Keep: part(c[program.DecayV]), Drive: part(c[program.ExactBias]), Threshold: part(c[program.ExactThreshold]),
			Gain: part(c[program.GainEx]), Decay: part(c[program.DecayEx]), Weight: g.Drive.Weight,
			Gain2: part(negated), Decay2: part(c[program.DecayIn]),
		})
	}
	return s
}

// begin ends the refractory times that were over before a step.
func (s *leaky) begin(step int64) {
	resting := s.resting[:0]
	for _, i := range s.resting {
		if s.until[i] < step {
			s.g.state[program.Voltage][i] = tape.At(s.g.Constants[program.ExactReset], int(i))
		} else {
			resting = append(resting, i)
		}
	}
	s.resting = resting
}

func (s *leaky) update(step int64, from int, counts []uint16, fired []uint32) ([]uint32, *program.Fault) {
	g, above := s.g, s.above[:(len(counts)+63)/64]
	v := g.state[program.Voltage]
	var second []float64
	if g.split {
		second = g.sums[1][from:]
	}
	s.kernels[from/kernel.Chunk].Step(v[from:][:len(counts)], g.sums[0][from:], second, counts, above)
	for word, mask := range above {
		for ; mask != 0; mask &= mask - 1 {
			i := from + 64*word + bits.TrailingZeros64(mask)
			fired, s.resting = append(fired, g.First+uint32(i)), append(s.resting, int32(i))
			v[i], s.until[i] = math.NaN(), step+int64(tape.At(g.Constants[program.ExactRefractory], i))
		}
	}
	return fired, nil
}

func (s *leaky) read(state []float64, i int, step int64) {
	if math.IsNaN(state[program.Voltage]) {
		state[program.Voltage] = tape.At(s.g.Constants[program.ExactReset], i)
	}
	state[program.Counter] = float64(max(s.until[i]-step, 0))
}
