package validate

import (
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"sync"

	"github.com/spikefit/spikefit/internal/bigmem"
	"github.com/spikefit/spikefit/network"
	"github.com/spikefit/spikefit/validate/internal/spikestat"
	"github.com/spikefit/spikefit/validate/internal/store"
)

// Revision changes whenever the same inputs would give other golden statistics
// or another verdict on the same spikes. It belongs in the key of any stored result.
const Revision = "2"

const (
	maxSeeds   = 1000
	halvings   = 3 // of the observed time, for convergence
	storeBytes = 1 << 30
)

// DefaultStore returns the folder for golden statistics: $SPIKEFIT_CACHE, or
// spikefit in the user's cache folder. It is empty if the variable is "off" or
// the user has no such folder.
func DefaultStore() string {
	switch dir := os.Getenv("SPIKEFIT_CACHE"); dir {
	case "off":
		return ""
	case "":
		cache, err := os.UserCacheDir()
		if err != nil {
			return ""
		}
		return filepath.Join(cache, "spikefit")
	default:
		return dir
	}
}

// A Baseline holds a network's golden runs. They are made when first needed and
// then shared by all comparisons. It is safe for concurrent use, but only
// [Baseline.CompareAll] keeps concurrent runs within the threads and the memory.
type Baseline struct {
	net    *network.Network
	opts   Options
	inst   *network.Instance // of the first seed
	span   span
	groups []int // the population of each group in plan
	plan   spikestat.Plan
	store  store.Store
	random bool        // otherwise one seed is all, and spikes are matched
	runs   []goldenRun // by seed

	mu        sync.Mutex // guards reference
	reference *reference
}

// A goldenRun is the statistics of one seed, once they are known.
type goldenRun struct {
	mu      sync.Mutex
	key     store.Key
	summary *spikestat.Summary
	reused  bool
	unsaved error
}

// NewBaseline checks its arguments and simulates nothing yet. The network must
// not change while the Baseline is in use.
func NewBaseline(net *network.Network, opts Options) (*Baseline, error) {
	return newBaseline(net, opts, nil)
}

// newBaseline observes the listed neurons of each population; nil means all.
func newBaseline(net *network.Network, opts Options, neurons [][]int) (*Baseline, error) {
	if opts.Seeds == 0 {
		opts.Seeds = DefaultSeeds
	}
	if opts.Seeds < 0 || opts.Seeds > maxSeeds {
		return nil, fmt.Errorf("seeds: %d is not from 1 to %d", opts.Seeds, maxSeeds)
	}
	b := &Baseline{net: net, opts: opts, store: store.Store{Dir: opts.Store, MaxBytes: storeBytes}}
	var err error
	if b.inst, err = net.Instance(opts.Seed); err != nil {
		return nil, err
	}
	if b.span, err = spanOf(net); err != nil {
		return nil, err
	}
	if !(opts.ToleranceMs >= 0 && opts.ToleranceMs <= net.Duration/2) {
		return nil, fmt.Errorf("tolerance: %g ms is not from 0 to half of the duration", opts.ToleranceMs)
	}
	if !(opts.WithinPercent >= 0) || math.IsInf(opts.WithinPercent, 0) {
		return nil, fmt.Errorf("within: %g%% is not a positive percentage", opts.WithinPercent)
	}
	if err := b.observe(neurons); err != nil {
		return nil, err
	}
	if b.random = net.Random(); !b.random {
		b.opts.Seeds = 1
	}
	b.runs = make([]goldenRun, b.opts.Seeds)
	inputs := store.NewKey(Revision, net.Fingerprint(), b.plan)
	for i := range b.runs {
		b.runs[i].key = store.NewKey(inputs, opts.Seed+uint64(i))
	}
	return b, nil
}

// observe plans the statistics of the listed neurons.
func (b *Baseline) observe(neurons [][]int) error {
	const bytesPerNeuron = 500
	if err := bigmem.Check(bytesPerNeuron*int64(b.inst.Neurons()), "the statistics of this network"); err != nil {
		return err
	}
	b.plan = spikestat.Plan{StepMs: b.net.Step, Transient: b.span.transient, Observed: b.span.observed, Halvings: halvings, Courses: true}
	for pop, p := range b.net.Populations {
		var ids []uint32
		switch {
		case p.Source:
		case neurons == nil || neurons[pop] == nil:
			for i := range p.Size {
				ids = append(ids, b.inst.First(pop)+uint32(i))
			}
		default:
			for _, i := range neurons[pop] {
				ids = append(ids, b.inst.First(pop)+uint32(i))
			}
			slices.Sort(ids)
		}
		if len(ids) > 0 {
			b.groups, b.plan.Groups = append(b.groups, pop), append(b.plan.Groups, slices.Compact(ids))
		}
	}
	if len(b.groups) == 0 {
		return errors.New("there are no neurons to compare; spike sources do not count")
	}
	return nil
}

// Prepare makes the golden runs that are neither known nor in the store.
// Comparisons do so themselves; this fills the store for other processes.
func (b *Baseline) Prepare(ctx context.Context) error {
	return b.runJobs(ctx, b.missingJobs())
}

// missingJobs returns the golden runs that a verdict still needs. Matching spikes
// needs none, since it runs the golden model itself.
func (b *Baseline) missingJobs() []job {
	if !b.random {
		return nil
	}
	return b.goldenJobs(len(b.runs))
}

// goldenJobs loads what the store has of the first seeds, and returns jobs for the rest.
func (b *Baseline) goldenJobs(seeds int) []job {
	var jobs []job
	for i := range seeds {
		run := &b.runs[i]
		if run.mu.TryLock() { // otherwise another call is at it, and the job waits
			known := run.load(b.store)
			run.mu.Unlock()
			if known {
				continue
			}
		}
		jobs = append(jobs, job{
			stage: fmt.Sprintf("golden seed %d of %d", i+1, seeds),
			run: func(ctx context.Context, threads int, progress func(float64)) error {
				return b.fill(ctx, i, threads, progress)
			},
		})
	}
	return jobs
}

// load reports whether the statistics are known, if need be from the store.
func (r *goldenRun) load(s store.Store) bool {
	if summary := new(spikestat.Summary); r.summary == nil && s.Get(r.key, summary) {
		r.summary, r.reused = summary, true
	}
	return r.summary != nil
}

// fill simulates golden run i, unless another call or process has done so.
func (b *Baseline) fill(ctx context.Context, i, threads int, progress func(float64)) error {
	run := &b.runs[i]
	run.mu.Lock()
	defer run.mu.Unlock()
	if run.summary != nil {
		return nil
	}
	unlock, err := b.store.Lock(ctx, run.key)
	if err != nil {
		return err
	}
	defer unlock()
	if run.load(b.store) {
		return nil
	}
	inst, err := b.net.Instance(b.opts.Seed + uint64(i))
	if err != nil {
		return err
	}
	summary, _, err := summarise(ctx, setup{inst: inst, threads: threads, progress: progress}, b.plan)
	if err != nil {
		return err
	}
	run.summary, run.unsaved = summary, b.store.Put(run.key, summary)
	return nil
}

// summarise runs one simulation and keeps its statistics.
func summarise(ctx context.Context, s setup, plan spikestat.Plan) (*spikestat.Summary, *RunResult, error) {
	sim, err := s.start(ctx)
	if err != nil {
		return nil, nil, err
	}
	defer sim.close()
	collector := spikestat.NewCollector(plan)
	if err := sim.advance(ctx, sim.end(), collector.Add); err != nil {
		return nil, nil, err
	}
	return collector.Finish(), sim.result(), nil
}
