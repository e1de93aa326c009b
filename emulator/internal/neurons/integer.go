package neurons

import (
	"fmt"
	"math"

	"github.com/spikefit/spikefit/fixedpoint"
	"github.com/spikefit/spikefit/hw"
	"github.com/spikefit/spikefit/hw/datapath"
	"github.com/spikefit/spikefit/internal/sim/circuit"
	"github.com/spikefit/spikefit/internal/sim/kernel"
	"github.com/spikefit/spikefit/internal/sim/tape"
)

// An integer span interprets its circuit. That defines the fixed-point arithmetic.
type integer[S Sum] struct {
	*span[S]
	machine         *integerMachine
	columns, params [][]int64
	deviations      []float64
}

// An integerMachine is an interpreter with the buffers of its lanes.
type integerMachine struct {
	*circuit.Machine
	counters []string
	lanes    circuit.Lanes
}

// tableOf returns the words of a core's table of exp.
func tableOf(u *datapath.Update) (table []int64) {
	for addr := 0; u.Table != nil && addr < u.Table.Depth; addr++ {
		table = append(table, int64(u.Table.Get(addr, hw.Field{Width: min(u.Table.Width, 63)})))
	}
	return table
}

func newInteger[S Sum](sp *span[S]) *integer[S] {
	table := tableOf(sp.Update)
	key := machineKey{sp.population, [2]any{sp.Circuit, fmt.Sprint(table)}}
	if sp.integers[key] == nil {
		m := &integerMachine{Machine: circuit.NewMachine(sp.Circuit, table), counters: sp.Circuit.Counters}
		m.lanes = circuit.Lanes{State: make([][]int64, len(sp.Circuit.State)), Params: make([][]int64, len(sp.Circuit.Params))}
		m.lanes.Input = [2][]int64{make([]int64, tape.Block), make([]int64, tape.Block)}
		for range 2 * sp.Circuit.Draws() {
			m.lanes.Random = append(m.lanes.Random, make([]int64, tape.Block))
		}
		sp.integers[key] = m
	}
	s := &integer[S]{span: sp, machine: sp.integers[key], deviations: sp.noise()}
	s.columns, s.params = load(sp, (*hw.Memory).Int)
	return s
}

func (s *integer[S]) update(counts []uint16, fired []uint32) []uint32 {
	addNoise(s.span, s.deviations, s.columns, s.nudge)
	for from := 0; from < s.size; from += tape.Block {
		to, l := min(from+tape.Block, s.size), &s.machine.lanes
		tape.Select(l.State, s.columns, from, to)
		tape.Select(l.Params, s.params, from, to)
		for sign := range l.Input {
			l.Input[sign] = l.Input[sign][:to-from]
			s.take(l.Input[sign], s.ring[sign][from:to], counts[from:to], s.driveWeights()[sign])
		}
		for d := range len(l.Random) / 2 {
			x, y := l.Random[2*d][:to-from], l.Random[2*d+1][:to-from]
			for j, words := 0, s.draw(d, s.id+uint32(from), to-from); j < len(x); j++ {
				x[j], y[j] = int64(words[2*j]), int64(words[2*j+1])
			}
			l.Random[2*d], l.Random[2*d+1] = x, y
		}
		fired = kernel.AppendNonzero(fired, s.machine.Step(l), s.id+uint32(from))
	}
	return fired
}

// take moves what is due for one sign from the ring to dst, with the Poisson input.
func (s *integer[S]) take(dst []int64, ring []S, counts []uint16, weight float64) {
	top := int64(1)<<s.RingBits - 1
	switch ring := any(ring).(type) {
	case []uint32:
		s.ringClips += kernel.TakeSums(dst, ring, counts, uint32(weight), top)
	case []float64:
		s.ringClips += saturate(ring, counts, weight, float64(top))
		for j, sum := range ring {
			dst[j], ring[j] = int64(sum), 0
		}
	}
}

// nudge adds mV, rounded to the nearest, to a voltage. The sum stops at the ends of the format.
func (s *integer[S]) nudge(v int64, mV float64) int64 {
	const most = 1 << 62
	format := s.State.Fields[0].Format
	by := fixedpoint.WideOf(int64(max(-most, min(math.Round(math.Ldexp(mV, format.Frac)), most))))
	sum, _ := format.Narrow(fixedpoint.WideOf(v).Add(by), 0, fixedpoint.Mode{Overflow: fixedpoint.Saturate}, 0)
	return sum
}

func (s *integer[S]) state(i int) []uint64 {
	word := make([]uint64, len(s.columns))
	for k, column := range s.columns {
		word[k] = uint64(column[i])
	}
	return word
}
