package main

import (
	"fmt"
	"io"
	"sync"
	"time"

	"github.com/schollz/progressbar/v3"

	"github.com/spikefit/spikefit/internal/outdir"
	"github.com/spikefit/spikefit/internal/report"
)

const (
	progressTicks = 1000
	barInterval   = 200 * time.Millisecond // between redraws on a terminal
	lineInterval  = 2 * time.Minute        // between plain lines in a pipe
)

// A progress shows on stderr how far long work has come: a bar on a terminal,
// a rare plain line in a pipe, and nothing with --quiet. It is safe for
// concurrent use.
type progress struct {
	w        io.Writer
	bar      *progressbar.ProgressBar // nil in a pipe
	interval time.Duration
	start    time.Time

	mu    sync.Mutex
	shown time.Time
}

// progress starts a display. Call its done method before printing anything.
func (a *app) progress() *progress {
	now := time.Now()
	p := &progress{w: a.stderr, interval: lineInterval, start: now, shown: now}
	switch {
	case a.quiet:
		p.w = io.Discard
	case isTerminal(a.stderr):
		p.interval = barInterval
		p.bar = progressbar.NewOptions(progressTicks,
			progressbar.OptionSetWriter(a.stderr),
			progressbar.OptionSetWidth(20),
			progressbar.OptionSetPredictTime(false),
			progressbar.OptionSetElapsedTime(false),
			progressbar.OptionShowDescriptionAtLineEnd())
	}
	return p
}

// update says what is being done, and what fraction of the whole work is over.
// It is cheap enough to call at every step of a simulation.
func (p *progress) update(stage string, fraction float64) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if time.Since(p.shown) < p.interval {
		return
	}
	p.shown = time.Now()
	status := outdir.Printable(stage) + timeLeft(time.Since(p.start), fraction)
	if p.bar == nil {
		fmt.Fprintf(p.w, "%.0f%% %s\n", 100*fraction, status)
		return
	}
	// A bar that cannot be drawn is no reason to stop the work, and one that
	// has reached its end is never drawn again.
	p.bar.Describe(status)
	_ = p.bar.Set(min(max(int(fraction*progressTicks), 0), progressTicks-1))
}

// done removes the bar. It may be called more than once.
func (p *progress) done() {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.bar != nil {
		_ = p.bar.Clear()
	}
}

// timeLeft extrapolates, once there is enough to go on.
func timeLeft(elapsed time.Duration, fraction float64) string {
	if elapsed < time.Second || fraction <= 0 || fraction >= 1 {
		return ""
	}
	left := time.Duration(float64(elapsed) * (1 - fraction) / fraction)
	return ", " + report.WallTime(left) + " left"
}
