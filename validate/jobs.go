package validate

import (
	"context"
	"sync"

	"golang.org/x/sync/errgroup"

	"github.com/spikefit/spikefit/internal/sim/lockstep"
	"github.com/spikefit/spikefit/network"
)

// sideBySideSize bounds the summed sizes of the simulations that run at once. It
// is about 1 GiB.
const sideBySideSize = 5e7

// A cost is what a simulation is expected to need. It only paces progress and
// decides what runs side by side, so rough figures do.
type cost struct {
	build, step float64 // nanoseconds
	size        float64 // memory, in synapses
}

func costOf(net *network.Network, chip bool) cost {
	const typicalHz = 4
	var neurons float64
	for _, p := range net.Populations {
		neurons += float64(p.Size)
	}
	synapses := float64(net.ExpectedSynapses())
	c := cost{size: synapses + 20*neurons}
	c.build = 30 * c.size
	c.step = 300 + neurons + synapses*typicalHz*net.Step/1000
	if chip {
		c.build, c.step = 2*c.build, 2*c.step
	}
	return c
}

func (c cost) total(steps int64) float64 { return c.build + c.step*float64(steps) }

// A job is one simulation of several.
type job struct {
	stage string
	chip  bool
	run   func(ctx context.Context, threads int, progress func(fraction float64)) error
}

// runJobs starts jobs in their order and stops at the first error. Small
// networks run side by side, since they gain little from threads; large ones
// run in turn, since each fills the memory.
func (b *Baseline) runJobs(ctx context.Context, jobs []job) error {
	threads := lockstep.Threads(b.opts.Threads)
	workers := max(1, min(threads, len(jobs), int(sideBySideSize/costOf(b.net, false).size)))
	meter := meter{report: b.opts.Progress, done: make([]float64, len(jobs))}
	for _, j := range jobs {
		meter.weights = append(meter.weights, costOf(b.net, j.chip).total(b.span.end()))
		meter.total += meter.weights[len(meter.weights)-1]
	}
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(workers)
	for i, j := range jobs {
		group.Go(func() error {
			if err := ctx.Err(); err != nil {
				return err
			}
			meter.set(i, j.stage, 0)
			defer meter.set(i, j.stage, 1)
			return j.run(ctx, threads/workers, func(fraction float64) { meter.set(i, j.stage, fraction) })
		})
	}
	return group.Wait()
}

// A meter sums the progress of jobs.
type meter struct {
	report     func(stage string, fraction float64)
	mu         sync.Mutex
	weights    []float64
	done       []float64 // the fraction of each job
	sum, total float64
	newest     int // the job whose stage is shown, so that it does not flicker
	stage      string
}

func (m *meter) set(job int, stage string, fraction float64) {
	if m.report == nil {
		return
	}
	m.mu.Lock()
	defer m.mu.Unlock()
	if job >= m.newest || m.done[m.newest] == 1 {
		m.newest, m.stage = job, stage
	}
	if fraction > m.done[job] {
		m.sum += (fraction - m.done[job]) * m.weights[job]
		m.done[job] = fraction
	}
	m.report(m.stage, min(m.sum/m.total, 1))
}
