package network

import (
	"cmp"
	"context"
	"slices"

	"github.com/spikefit/spikefit/internal/bigmem"
	"github.com/spikefit/spikefit/internal/interrupt"
	"github.com/spikefit/spikefit/internal/rng"
)

// An Event is one spike of a spike source.
type Event struct {
	Step   int64  // the step that it is stamped with, from 0
	Neuron uint32 // global id
}

// Input returns the spikes of all spike sources, by step and then by neuron. Those
// of Poisson sources end with the network's Transient and Duration. A run that
// is long, or of unknown length, takes [Instance.Replayed] and
// [Instance.PoissonSources] instead.
func (in *Instance) Input() []Event {
	return in.withPoisson(in.replayed(), in.net.Steps(in.net.Transient)+in.net.Steps(in.net.Duration))
}

// InputUntil returns the spikes of all spike sources up to a step, by step and then
// by neuron. It fails if they exceed the machine's memory.
func (in *Instance) InputUntil(ctx context.Context, last int64) ([]Event, error) {
	const bytesPerSpike = 64 // in a list that grows, and its user's copy
	var spikes float64
	for _, s := range in.PoissonSources() {
		spikes += s.mean * float64(s.Size) * float64(last)
	}
	if err := bigmem.Check(bigmem.Bytes(bytesPerSpike*spikes), "listing the spikes of the Poisson sources"); err != nil {
		return nil, err
	}
	return interrupt.Run(ctx, func() ([]Event, error) {
		return in.withPoisson(slices.DeleteFunc(in.replayed(), func(e Event) bool { return e.Step > last }), last), nil
	})
}

func (in *Instance) withPoisson(events []Event, last int64) []Event {
	sources := in.PoissonSources()
	if sources == nil {
		return events
	}
	var fired []uint32
	for step := range last + 1 {
		fired = sources.Fire(fired[:0], step)
		for _, id := range fired {
			events = append(events, Event{step, id})
		}
	}
	slices.SortFunc(events, compareEvents)
	return events
}

// Replayed returns the spikes that the network lists, by step and then by neuron. It
// fails only if ctx ends.
func (in *Instance) Replayed(ctx context.Context) ([]Event, error) {
	return interrupt.Run(ctx, func() ([]Event, error) { return in.replayed(), nil })
}

func (in *Instance) replayed() []Event {
	var count int
	for _, p := range in.net.Populations {
		count += len(p.Spikes)
	}
	events := slices.Grow([]Event(nil), count)
	for pop, p := range in.net.Populations {
		for _, s := range p.Spikes {
			events = append(events, Event{in.net.Steps(s.Time), in.first[pop] + uint32(s.Neuron)})
		}
	}
	slices.SortFunc(events, compareEvents)
	return events
}

func compareEvents(a, b Event) int {
	return cmp.Or(cmp.Compare(a.Step, b.Step), cmp.Compare(a.Neuron, b.Neuron))
}

// A PoissonSource is a population of an instance that fires at random.
type PoissonSource struct {
	First uint32 // global id
	Size  int
	// MostRepeats is how often one neuron can fire in one step. More has a chance
	// below 2⁻³², and is cut off as it is in the Poisson input of a neuron.
	MostRepeats int

	mean float64 // spikes of one neuron in one step
	key  uint64
}

// PoissonSources are all such populations of an instance, in order.
type PoissonSources []PoissonSource

// PoissonSources returns the populations that fire at random, or nil.
func (in *Instance) PoissonSources() (sources PoissonSources) {
	for pop, p := range in.net.Populations {
		if mean := in.net.PoissonMean(Poisson{Rate: p.Rate}); p.PoissonSource && mean > 0 {
			most := max(1, len(rng.PoissonTable(mean)))
			sources = append(sources, PoissonSource{in.first[pop], p.Size, most, mean, rng.Key(in.seed, rng.SourceSpikes, uint64(pop))})
		}
	}
	return sources
}

// Fire appends the ascending ids that fire in a step, which is none in step 0. It
// keeps no state: a step's spikes depend on the seed, the population and the step
// alone. Its time is in proportion to the spikes, not to the neurons.
func (sources PoissonSources) Fire(dst []uint32, step int64) []uint32 {
	if step < 1 {
		return dst
	}
	for _, s := range sources {
		// The neurons lie end to end on a line, along which spikes fall with exponential
		// gaps. So each gets an independent Poisson count.
		stream := rng.New(rng.Key(s.key, rng.SourceSpikes, uint64(step)))
		start := len(dst)
		for at := stream.Exponential() / s.mean; at < float64(s.Size); at += stream.Exponential() / s.mean {
			id := s.First + uint32(at)
			if earlier := len(dst) - s.MostRepeats; earlier < start || dst[earlier] != id {
				dst = append(dst, id)
			}
		}
	}
	return dst
}
