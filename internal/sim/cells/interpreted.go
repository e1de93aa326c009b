package cells

import (
	"math"

	"github.com/spikefit/spikefit/internal/ints"
	"github.com/spikefit/spikefit/internal/sim/kernel"
	"github.com/spikefit/spikefit/internal/sim/program"
	"github.com/spikefit/spikefit/internal/sim/tape"
)

// An interpreted group runs its program as it is written.
type interpreted struct {
	g        *group
	straight bool
	machine  *program.Machine
	lanes    program.Lanes
	driven   int     // the sums that the Poisson input goes into
	weight   float64 // that each of its spikes adds there
}

func newInterpreted(g *group, straight bool) *interpreted {
	s := &interpreted{g: g, straight: straight, machine: program.NewMachine(g.Program, g.Watch), weight: g.Drive.Weight}
	if !g.wired {
		s.driven, s.weight = ints.OneIf(s.weight < 0), math.Abs(s.weight)
	}
	s.lanes = program.Lanes{
		State: make([][]float64, len(g.state)), Constants: make([][]float64, len(g.Constants)), Input: [2][]float64{{0}, {0}},
	}
	return s
}

func (s *interpreted) begin(int64) {}

func (s *interpreted) read([]float64, int, int64) {}

func (s *interpreted) update(step int64, from int, counts []uint16, fired []uint32) (_ []uint32, fault *program.Fault) {
	g, l := s.g, &s.lanes
	var n int
	for ; len(counts) > 0; from, counts = from+n, counts[n:] {
		n = min(len(counts), tape.Block)
		tape.Select(l.State, g.state, from, from+n)
		tape.Select(l.Constants, g.Constants, from, from+n)
		if !s.straight {
			s.drive(from, counts[:n])
			l.Input = [2][]float64{g.sums[0][from:][:n], g.sums[1][from:][:n]}
		}
		fired = kernel.AppendNonzero(fired, s.machine.Step(l), g.First+uint32(from))
		if s.straight {
			s.drive(from, counts[:n])
		} else {
			clear(l.Input[0])
			clear(l.Input[1])
		}
		fault = program.Earlier(fault, g.Program.FaultIn(l.State, step, g.First+uint32(from)))
	}
	return fired, fault
}

func (s *interpreted) drive(from int, counts []uint16) {
	if s.g.poisson != nil {
		kernel.AddCounts(s.g.sums[s.driven][from:][:len(counts)], counts, s.weight)
	}
}
