package emulator

import (
	"math/bits"
	"slices"

	"github.com/spikefit/spikefit/fixedpoint"
	"github.com/spikefit/spikefit/hw"
	"github.com/spikefit/spikefit/internal/ints"
	"github.com/spikefit/spikefit/internal/sim/kernel"
)

// neurons are the neurons of a part.
type neurons interface {
	// update takes them through a step, and appends the ids of those that fire.
	update(step int64, fired []uint32) []uint32
	// state returns neuron i of a core after a step, which must be the last.
	state(c *core, i int, step int64) stateWord
	// direct reports whether weights are added straight to the currents after
	// the update, with their signs, rather than to ring sums before it.
	direct() bool
	// countClips adds the values that were clipped to their population's count.
	countClips(byPopulation []kernel.Clips)
}

// A stateWord holds the fields of a word of the state memory.
type stateWord struct {
	voltage    uint64
	current    [2]uint64
	refractory uint64
}

var currentFields = [2]string{"current_ex", "current_in"}

// A datapath is one of the ways to compute a chip's neurons. Where several
// apply, they give the same result.
type datapath uint8

const (
	directDatapath datapath = iota // nothing rounds, so the golden model's kernel does
	narrowDatapath                 // fixed point that fits the vector kernels
	wideDatapath                   // any fixed point
	realDatapath                   // float64 arithmetic on state of any format
)

// chooseDatapath returns the fastest datapath that may do. Building the narrow
// one can still fail with errTooWide.
func chooseDatapath(img *hw.Image) datapath {
	path, ring := &img.Datapath, img.Chip.Ring.Format
	switch {
	case isDirect(img):
		return directDatapath
	case path.Voltage.IsFloat() || path.Current.IsFloat() || ring.Bare == 0:
		return realDatapath
	}
	return narrowDatapath
}

// A stepper is a datapath loaded with one word of parameters.
type stepper[T, S any] interface {
	Step(l *kernel.Lanes[T, S], clips *kernel.Clips)
}

// A representation says how a datapath holds the bits of the state.
type representation[T any] struct {
	load  func(m *hw.Memory, addr int, f hw.Field) T
	store func(value T, format fixedpoint.Format) uint64
	nudge func(value T, mV float64, format fixedpoint.Format) T
}

// A block implements neurons with state of type T and ring sums of type S.
//
// The datapath runs on refractory neurons too. The block then puts their
// voltages back, which costs nothing for the many that are not refractory.
type block[T any, S sum] struct {
	representation[T]
	img     *hw.Image
	runs    []run[T, S]
	v       []T
	current [2][]T
	ring    [2][]S
	until   []int64 // for each neuron, the last step that it sits out
	held    []hold[T]

	lanes  kernel.Lanes[T, S]
	counts [kernel.Chunk]uint16
	random [2 * kernel.Chunk]uint32
	above  [kernel.Chunk / 64]uint64
}

// A run is up to kernel.Chunk neurons with consecutive ids, equal parameters and
// the same drive.
type run[T, S any] struct {
	stepper[T, S]
	parameters
	poisson    *kernel.Poisson // nil without a drive
	index      uint32          // of its first neuron in the population
	slot, size int
	reset      T
	refractory int64
	noise      float64 // its deviation in mV
	clips      kernel.Clips
}

// parameters are one word of a core's params memory, with the core's drive.
type parameters struct {
	img    *hw.Image
	core   *core
	memory *hw.Memory
	addr   int
	drive  hw.Drive
	id     uint32 // of the first neuron that has them
}

func (p *parameters) value(name string) float64 { return p.memory.Value(p.addr, p.memory.Field(name)) }
func (p *parameters) raw(name string) int64     { return p.memory.Int(p.addr, p.memory.Field(name)) }

func (p *parameters) format(name string) fixedpoint.Format { return *p.memory.Field(name).Format }

// driveWeights returns the weight of a Poisson spike for each sign.
func (p *parameters) driveWeights() (weights [2]float64) {
	weights[ints.OneIf(p.drive.Inhibitory)] = p.drive.Weight
	return weights
}

func (p *parameters) equal(q *parameters) bool {
	return p.core.Population == q.core.Population && sameDrive(p.drive, q.drive) &&
		slices.EqualFunc(p.memory.Fields, q.memory.Fields, func(f, g hw.Field) bool {
			return f.Name == g.Name && p.memory.Get(p.addr, f) == q.memory.Get(q.addr, g)
		})
}

func sameDrive(a, b hw.Drive) bool {
	return a.Key == b.Key && a.Weight == b.Weight && a.Inhibitory == b.Inhibitory && slices.Equal(a.Thresholds, b.Thresholds)
}

// A hold is a refractory neuron.
type hold[T any] struct {
	slot    int
	voltage T
}

// newBlock loads the neurons of cores, and returns their ring sums too.
func newBlock[T any, S sum](img *hw.Image, cores []*core, rep representation[T], newStepper func(*parameters) (stepper[T, S], error)) (neurons, []S, error) {
	b := &block[T, S]{representation: rep, img: img}
	for _, c := range cores {
		b.loadState(c)
		if err := b.addRuns(c, newStepper); err != nil {
			return nil, nil, err
		}
	}
	n := len(b.v)
	sums := make([]S, 2*n)
	b.ring = [2][]S{sums[:n], sums[n:]}
	for _, c := range cores {
		for i := range c.Neurons {
			c.sums = append(c.sums, [2]uint32{uint32(c.slot + i), uint32(n + c.slot + i)})
		}
	}
	return b, sums, nil
}

func (b *block[T, S]) loadState(c *core) {
	m := c.Memory("state")
	c.slot = len(b.v)
	for i := range c.Neurons {
		b.v = append(b.v, b.load(m, i, m.Field("voltage")))
		for sign, name := range currentFields {
			b.current[sign] = append(b.current[sign], b.load(m, i, m.Field(name)))
		}
		b.until = append(b.until, int64(m.Get(i, m.Field("refractory"))))
		if b.until[c.slot+i] > 0 {
			b.held = append(b.held, hold[T]{c.slot + i, b.v[c.slot+i]})
		}
	}
}

func (b *block[T, S]) addRuns(c *core, newStepper func(*parameters) (stepper[T, S], error)) error {
	p := parameters{img: b.img, core: c, memory: c.params, drive: b.img.Drive(c.Core)}
	var poisson *kernel.Poisson
	if len(p.drive.Thresholds) > 0 {
		poisson = kernel.NewPoisson(p.drive.Thresholds)
	}
	for i := range c.Neurons {
		p.id, p.addr = c.id+uint32(i), min(i, p.memory.Depth-1)
		if n := len(b.runs); n > 0 {
			last := &b.runs[n-1]
			if last.size < kernel.Chunk && last.id+uint32(last.size) == p.id && (i > p.addr || last.equal(&p)) {
				last.size++
				continue
			}
			if poisson != nil && sameDrive(last.drive, p.drive) {
				poisson = last.poisson
			}
		}
		step, err := newStepper(&p)
		if err != nil {
			return err
		}
		b.runs = append(b.runs, run[T, S]{
			stepper: step, parameters: p, poisson: poisson, index: uint32(c.First + i), slot: c.slot + i, size: 1,
			reset: b.load(p.memory, p.addr, p.memory.Field("reset")), refractory: p.raw("refractory"), noise: p.value("noise"),
		})
	}
	return nil
}

func (b *block[T, S]) update(step int64, fired []uint32) []uint32 {
	for i := range b.runs {
		r := &b.runs[i]
		if r.noise > 0 {
			b.addNoise(r, step)
		}
		r.Step(b.feed(r, step), &r.clips)
		for word, mask := range b.lanes.Above {
			for ; mask != 0; mask &= mask - 1 {
				j := 64*word + bits.TrailingZeros64(mask)
				if slot := r.slot + j; b.until[slot] < step {
					fired, b.until[slot] = append(fired, r.id+uint32(j)), step+r.refractory
					b.held = append(b.held, hold[T]{slot, r.reset})
				}
			}
		}
	}
	held := b.held[:0]
	for _, h := range b.held {
		if b.v[h.slot] = h.voltage; b.until[h.slot] > step {
			held = append(held, h)
		}
	}
	b.held = held
	return fired
}

// feed draws the random numbers of a run, and returns its lanes.
func (b *block[T, S]) feed(r *run[T, S], step int64) *kernel.Lanes[T, S] {
	l, from, to := &b.lanes, r.slot, r.slot+r.size
	l.V, l.Counts, l.Above = b.v[from:to], b.counts[:r.size], b.above[:(r.size+63)/64]
	for sign := range l.Ring {
		l.Current[sign], l.Ring[sign] = b.current[sign][from:to], b.ring[sign][from:to]
	}
	clear(l.Above)
	if r.poisson != nil {
		r.poisson.Draw(l.Counts, r.drive.Key, r.index, uint32(step))
	} else {
		clear(l.Counts)
	}
	if b.img.Chip.State.Rounding == fixedpoint.Stochastic {
		key := b.img.Datapath.RoundingKey
		l.Random = b.random[:2*r.size]
		kernel.Words(l.Random, uint64(key[1])<<32|uint64(key[0]), 2*r.id, uint32(step))
	}
	return l
}

func (b *block[T, S]) state(c *core, i int, step int64) stateWord {
	path, slot := &b.img.Datapath, c.slot+i
	return stateWord{
		voltage:    b.store(b.v[slot], path.Voltage),
		current:    [2]uint64{b.store(b.current[0][slot], path.Current), b.store(b.current[1][slot], path.Current)},
		refractory: uint64(max(b.until[slot]-step, 0)),
	}
}

func (b *block[T, S]) direct() bool { return false }

func (b *block[T, S]) countClips(byPopulation []kernel.Clips) {
	for i := range b.runs {
		clips, sum := b.runs[i].clips, &byPopulation[b.runs[i].core.Population]
		sum.Ring, sum.Current, sum.Voltage = sum.Ring+clips.Ring, sum.Current+clips.Current, sum.Voltage+clips.Voltage
	}
}
