package neurons

import (
	"math"

	"github.com/spikefit/spikefit/fixedpoint"
	"github.com/spikefit/spikefit/hw"
	"github.com/spikefit/spikefit/hw/datapath"
	"github.com/spikefit/spikefit/internal/sim/kernel"
	"github.com/spikefit/spikefit/internal/sim/program"
	"github.com/spikefit/spikefit/internal/sim/tape"
)

// A real span computes its lines in float64, and rounds the new state and those
// temporaries that have a format of their own. It serves chips that have a float
// anywhere in the path.
type realSpan struct {
	*span[float64]
	machine            *realMachine
	columns, constants [][]float64
	deviations         []float64
}

// A realMachine is an interpreter whose stores round.
type realMachine struct {
	*program.Machine
	*shared
	lanes program.Lanes
	first uint32     // the id of the first lane
	draws [][]uint32 // two words for each lane
	sites []*site
}

// A site is a store that rounds.
type site struct {
	quantizer
	into      *program.Declaration
	share     datapath.Share
	fractions []uint32 // for each lane, with stochastic rounding
	clips     int64
}

func newReal(sp *span[float64]) *realSpan {
	key := machineKey{sp.population, sp.Program}
	if sp.reals[key] == nil {
		sp.reals[key] = newRealMachine(sp.Update, sp.shared)
	}
	s := &realSpan{span: sp, machine: sp.reals[key], deviations: sp.noise()}
	s.columns, s.constants = load(sp, (*hw.Memory).Value)
	return s
}

func newRealMachine(u *datapath.Update, set *shared) *realMachine {
	m := &realMachine{shared: set}
	m.lanes = program.Lanes{State: make([][]float64, len(u.Program.State)), Constants: make([][]float64, len(u.Program.Constants))}
	var stochastic []*site
	m.Machine = program.NewMachine(u.Program, func(op *program.Op) program.Loop {
		format, from := u.FormatOf(op.Into), u.Program.Step[op.Args[0]]
		if !op.Final && (op.Into.Format == "" || u.RoundsNothing()) || from.Kind == program.Stored && *u.Params.Fields[from.N].Format == format {
			return nil
		}
		s := &site{quantizer: newQuantizer(format, u.ModeOf(op.Into)), into: op.Into}
		if m.sites = append(m.sites, s); s.mode.Rounding == fixedpoint.Stochastic {
			stochastic = append(stochastic, s)
		}
		return func(dst, values, counted, _ []float64) { m.store(s, dst, values, counted) }
	})
	for i, s := range stochastic {
		s.share, s.fractions = datapath.ShareOf(i, len(stochastic)), make([]uint32, tape.Block)
		if s.share.Draw == len(m.draws) {
			m.draws = append(m.draws, make([]uint32, 2*tape.Block))
		}
	}
	return m
}

func (m *realMachine) store(s *site, dst, values, counted []float64) {
	for j := kernel.FirstNonfinite(values); j < len(values); j += 1 + kernel.FirstNonfinite(values[j+1:]) {
		if tape.At(counted, j) != 0 {
			m.fault = program.Earlier(m.fault, &program.Fault{Step: m.step, Neuron: m.first + uint32(j), Variable: s.into.Name, Value: values[j]})
		}
	}
	for j := 0; s.fractions != nil && j < len(dst); j++ {
		words := m.draws[s.share.Draw]
		s.fractions[j] = s.share.Fraction(words[2*j], words[2*j+1])
	}
	s.clips += s.all(dst, values, counted, s.fractions)
}

func (s *realSpan) update(counts []uint16, fired []uint32) []uint32 {
	addNoise(s.span, s.deviations, s.columns, func(v, mV float64) float64 { return v + mV }) // the update rounds it
	top := math.MaxFloat64
	if s.RingBits > 0 {
		top = float64(int64(1)<<s.RingBits - 1)
	}
	for sign, ring := range s.ring {
		s.ringClips += saturate(ring, counts, s.driveWeights()[sign], top)
		kernel.FloatMul.Apply(ring, ring, []float64{s.img.RingUnit(s.population, sign == 1)}, nil)
	}
	for from := 0; from < s.size; from += tape.Block {
		m, to := s.machine, min(from+tape.Block, s.size)
		tape.Select(m.lanes.State, s.columns, from, to)
		tape.Select(m.lanes.Constants, s.constants, from, to)
		m.lanes.Input, m.first = [2][]float64{s.ring[0][from:to], s.ring[1][from:to]}, s.id+uint32(from)
		for d, words := range m.draws {
			copy(words, s.draw(d, m.first, to-from))
		}
		fired = kernel.AppendNonzero(fired, m.Step(&m.lanes), m.first)
	}
	clear(s.ring[0])
	clear(s.ring[1])
	return fired
}

// saturate adds the Poisson input to the sums of a ring, and counts those that it then has to lower to top.
func saturate(ring []float64, counts []uint16, weight, top float64) (clips int64) {
	kernel.AddCounts(ring, counts, weight)
	for j, sum := range ring {
		if sum > top {
			ring[j] = top
			clips++
		}
	}
	return clips
}

func (s *realSpan) state(i int) []uint64 {
	state := make([]float64, len(s.columns))
	for k, column := range s.columns {
		state[k] = column[i]
	}
	return encode(s.Update, state)
}
