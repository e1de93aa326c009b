package neurons

import (
	"errors"
	"math"
	"slices"
	"sort"

	"github.com/spikefit/spikefit/hw"
	"github.com/spikefit/spikefit/hw/datapath"
	"github.com/spikefit/spikefit/internal/ints"
	"github.com/spikefit/spikefit/internal/rng"
	"github.com/spikefit/spikefit/internal/sim/cells"
	"github.com/spikefit/spikefit/internal/sim/kernel"
	"github.com/spikefit/spikefit/internal/sim/program"
	"github.com/spikefit/spikefit/internal/sim/tape"
)

// ErrTooWide says that weights or their sums need more than 16 and 32 bits.
var ErrTooWide = errors.New("the weights are too wide for 16 bits, or their sums for 32")

// rounded neurons read their input from the slots of ring buffers, which have type S.
type rounded[S Sum] struct {
	spans []*span[S]
	shared
}

// shared is what the spans of a set have in common.
type shared struct {
	img    *hw.Image
	step   int64 // the last one begun
	fault  *program.Fault
	counts [kernel.Chunk]uint16
	words  [2 * kernel.Chunk]uint32

	integers map[machineKey]*integerMachine
	reals    map[machineKey]*realMachine
}

// The spans of a population that compute alike share a machine, and its counters.
type machineKey struct {
	population int
	code       any
}

// A span is up to kernel.Chunk neurons of one population, with consecutive ids, one
// circuit or program, and the same drive.
type span[S Sum] struct {
	stepper
	*shared
	*datapath.Update // of its first core
	pieces           []piece
	population       int
	id, index        uint32 // of its first neuron: in the network, and in the population
	size             int
	ring             [2][]S
	at               [2]int // where the rings start among the set's sums
	drive            hw.Drive
	poisson          *kernel.Poisson // nil without a drive
	ringClips        int64
}

// A piece is some of the neurons of a core.
type piece struct {
	*Core
	from, to int
}

// A stepper is one way to compute a span.
type stepper interface {
	// update takes it through the set's step, given its Poisson counts.
	update(counts []uint16, fired []uint32) []uint32
	state(i int) []uint64
}

// NewRounded returns the neurons of any cores, with their accumulators. For
// integer ones it can fail with [ErrTooWide].
func NewRounded[S Sum](img *hw.Image, cores []*Core) (Set, []S, error) {
	s := &rounded[S]{shared: shared{img: img, integers: map[machineKey]*integerMachine{}, reals: map[machineKey]*realMachine{}}}
	neurons := 0
	for _, c := range cores {
		s.add(c)
		neurons += c.Neurons
	}
	sums, at := make([]S, 2*neurons), 0
	for _, sp := range s.spans {
		sp.at, at = [2]int{at, neurons + at}, at+sp.size
		sp.ring = [2][]S{sums[sp.at[0]:][:sp.size], sums[sp.at[1]:][:sp.size]}
		switch sp := any(sp).(type) {
		case *span[uint32]:
			if sp.Circuit == nil || sp.RingBits > 31 || sp.drive.Weight > math.MaxUint32 {
				return nil, nil, ErrTooWide
			}
			if sp.stepper = newTuned(sp); sp.stepper == nil {
				sp.stepper = newInteger(sp)
			}
		case *span[float64]:
			if sp.Circuit == nil {
				sp.stepper = newReal(sp)
			} else {
				sp.stepper = newInteger(sp)
			}
		}
	}
	return s, sums, nil
}

// add puts a core's neurons into spans.
func (s *rounded[S]) add(c *Core) {
	drive := s.img.Drive(c.Core)
	for from := 0; from < c.Neurons; {
		var last *span[S]
		if n := len(s.spans); n > 0 && s.spans[n-1].population == c.Population && sameDrive(s.spans[n-1].drive, drive) {
			last = s.spans[n-1]
		}
		if id := c.ID + uint32(from); last == nil || last.size == kernel.Chunk || last.id+uint32(last.size) != id || !sameCode(last.Update, c.Update) {
			next := &span[S]{shared: &s.shared, Update: c.Update, population: c.Population, id: id, index: uint32(c.First + from), drive: drive}
			if last != nil {
				next.poisson = last.poisson
			} else if len(drive.Thresholds) > 0 {
				next.poisson = kernel.NewPoisson(drive.Thresholds)
			}
			last, s.spans = next, append(s.spans, next)
		}
		n := min(c.Neurons-from, kernel.Chunk-last.size)
		last.pieces, last.size, from = append(last.pieces, piece{c, from, from + n}), last.size+n, from+n
	}
}

func sameDrive(a, b hw.Drive) bool {
	return a.Key == b.Key && a.Weight == b.Weight && a.Inhibitory == b.Inhibitory && slices.Equal(a.Thresholds, b.Thresholds)
}

func sameCode(a, b *datapath.Update) bool {
	return a.Program == b.Program && a.Circuit == b.Circuit && (a.Table == nil || slices.Equal(tableOf(a), tableOf(b)))
}

// gather returns a column of the span, given how to read one value of a core's neuron.
func gather[S Sum, T any](sp *span[S], value func(u *datapath.Update, i int) T) []T {
	column := make([]T, 0, sp.size)
	for _, p := range sp.pieces {
		for i := p.from; i < p.to; i++ {
			column = append(column, value(p.Update, i))
		}
	}
	return column
}

// load returns the columns of the span's state and constants. A constant that is
// the same in all its neurons has one value.
func load[S Sum, T comparable](sp *span[S], read func(m *hw.Memory, addr int, f hw.Field) T) (state, constants [][]T) {
	for k := range sp.Program.State {
		state = append(state, gather(sp, func(u *datapath.Update, i int) T { return read(u.State, i, u.State.Fields[k]) }))
	}
	for k := range sp.Program.Constants {
		column := gather(sp, func(u *datapath.Update, i int) T { return read(u.Params, min(i, u.Params.Depth-1), u.Params.Fields[k]) })
		constants = append(constants, tape.Compact(column))
	}
	return state, constants
}

// driveWeights returns the weight of a Poisson spike for each sign.
func (sp *span[S]) driveWeights() (weights [2]float64) {
	weights[ints.OneIf(sp.drive.Inhibitory)] = sp.drive.Weight
	return weights
}

// draw returns the two words of a draw for each of n neurons from one on.
func (s *shared) draw(number int, first uint32, n int) []uint32 {
	key, words := s.img.Datapath.RoundingKey, s.words[:2*n]
	kernel.Words(words, uint64(key[1])<<32|uint64(key[0]+uint32(number)), 2*first, uint32(s.step))
	return words
}

// noise returns the deviations of the span's membrane noise, or nil if it has none.
func (sp *span[S]) noise() []float64 {
	if sp.img.Chip.Mismatch.Noise == 0 {
		return nil
	}
	return gather(sp, func(u *datapath.Update, i int) float64 { return tape.At(u.Noise, i) })
}

// addNoise moves the voltages of the neurons that are not refractory by a step's noise.
func addNoise[S Sum, T int64 | float64](sp *span[S], deviations []float64, state [][]T, nudge func(v T, mV float64) T) {
	var counters []T
	if last := len(state) - 1; sp.Program.State[last].Name == program.Refractory {
		counters = state[last]
	}
	for j, deviation := range deviations {
		if deviation > 0 && tape.At(counters, j) == 0 {
			random := rng.New(rng.Key(sp.img.Seed, rng.Noise, uint64(sp.id)+uint64(j), uint64(sp.step)))
			state[0][j] = nudge(state[0][j], float64(deviation*random.Normal()))
		}
	}
}

func (s *rounded[S]) Update(step int64, fired []uint32) []uint32 {
	s.step = step
	for _, sp := range s.spans {
		counts := s.counts[:sp.size]
		if sp.poisson != nil {
			sp.poisson.Draw(counts, sp.drive.Key, sp.index, uint32(step))
		} else {
			clear(counts)
		}
		fired = sp.update(counts, fired)
	}
	return fired
}

func (s *rounded[S]) find(id uint32) (*span[S], int) {
	sp := s.spans[sort.Search(len(s.spans), func(i int) bool { return s.spans[i].id > id })-1]
	return sp, int(id - sp.id)
}

func (s *rounded[S]) Straight() bool { return false }

func (s *rounded[S]) Targets(id uint32) [2]cells.Target {
	sp, i := s.find(id)
	return [2]cells.Target{cells.Target(sp.at[0] + i), cells.Target(sp.at[1] + i)}
}

func (s *rounded[S]) State(_ *Core, id uint32) []uint64 {
	sp, i := s.find(id)
	return sp.state(i)
}

func (s *rounded[S]) AddClips(byPopulation []Clips) {
	for _, sp := range s.spans {
		clips := byPopulation[sp.population]
		clips[RingCounter] += sp.ringClips
		if t, ok := sp.stepper.(*tuned); ok {
			clips[RingCounter] += t.clips.Ring
			clips[program.LikeCurrent] += t.clips.Current
			clips[program.LikeVoltage] += t.clips.Voltage
		}
	}
	for key, m := range s.integers {
		for k, name := range m.counters {
			byPopulation[key.population][name] += m.Clips[k]
		}
	}
	for key, m := range s.reals {
		for _, site := range m.sites {
			byPopulation[key.population][datapath.CounterOf(site.into)] += site.clips
		}
	}
}

func (s *rounded[S]) Fault() *program.Fault { return s.fault }

func (s *rounded[S]) Close() {}
