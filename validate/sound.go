package validate

import (
	"context"
	"errors"
	"fmt"

	"github.com/spikefit/spikefit/hw"
	"github.com/spikefit/spikefit/internal/prose"
)

// Fits reports whether every value had room in its field, so that the design can
// be exported. A run of the golden model fits.
func (r *RunResult) Fits() bool { return len(r.Misfits) == 0 }

// Sound reports whether the design fits, and its run had no dropped spike, late
// spike or overrun.
func (r *RunResult) Sound() bool { return r.Fits() && (r.Report == nil || r.Counters.OnTime()) }

// A Cure is a change to a chip that removes a fault.
type Cure struct {
	Settings []string `json:"settings"` // as [hw.Chip.With] takes them
	// Tried says that a run with the same seed showed it to work.
	Tried bool `json:"tried"`
}

// TimingCure returns the clock, slowdown or queue with which this run's spikes
// would all have been served in time on the chip that made it. It is untried,
// since the lost spikes changed the activity, and nil if none was lost.
func (r *RunResult) TimingCure(chip *hw.Chip) *Cure {
	if r.Report == nil || r.Counters.OnTime() {
		return nil
	}
	var settings []string
	switch c := r.Cycles; {
	case c.Needed <= c.Budget:
	case c.SlowestClock > 0 && !chip.Silicon: // a vendor's chip has the clock that it has
		settings = append(settings, fmt.Sprintf("clock=%gMHz", prose.RoundUp(c.SlowestClock/1e6)))
	default:
		settings = append(settings, fmt.Sprintf("slowdown=%g", prose.RoundUp(c.LeastSlowdown)))
	}
	if q := r.Queue; q.Size > 0 && q.Needed > q.Size {
		settings = append(settings, fmt.Sprint("core.queue=", q.Needed))
	}
	if settings == nil { // neither time nor room was short, so routers dumped the spikes
		settings = []string{"fabric.wait=0"}
	}
	return &Cure{Settings: settings}
}

// CureTiming tries the [RunResult.TimingCure] of a chip's run, and raises it until
// a run loses nothing. That takes a few runs of the chip. If none succeeds, the
// last cure is returned untried.
func (b *Baseline) CureTiming(ctx context.Context, chip *hw.Chip, run *RunResult) (*Cure, error) {
	const mostRuns = 6
	cure, cured := run.TimingCure(chip), chip
	for try := 0; cure != nil; try++ {
		if cured, _ = cured.With(cure.Settings...); cured == nil { // beyond what a chip may have
			break
		}
		if cure.Settings = cured.Differences(chip); try == mostRuns {
			break
		}
		err := b.runJobs(ctx, []job{{"trying a cure", true, func(ctx context.Context, threads int, progress func(float64)) (err error) {
			run, err = Run(ctx, b.net, cured, RunOptions{Seed: b.opts.Seed, Threads: threads, Progress: func(_ string, done float64) { progress(done) }})
			return err
		}}})
		switch {
		case errors.As(err, new(*hw.FitError)): // a longer queue takes memory
			return cure, nil
		case err != nil:
			return nil, err
		case run.Counters.OnTime():
			cure.Tried = true
			return cure, nil
		}
		cure = run.TimingCure(cured)
	}
	return cure, nil
}
