package main

import (
	"cmp"
	"fmt"
	"io"
	"sync"
	"time"

	"github.com/jedib0t/go-pretty/v6/text"
	"github.com/schollz/progressbar/v3"

	"github.com/spikefit/spikefit/internal/outdir"
	"github.com/spikefit/spikefit/internal/prose"
)

const (
	progressTicks = 1000
	longestStage  = 32                     // so that the line fits 80 columns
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

	mu         sync.Mutex
	shown      time.Time
	stage      string  // replaces the stages of the current phase
	low, high  float64 // the part of the bar that the current phase fills
	fraction   float64
	upperBound bool // the work may end early
}

// progress starts a display. Call its done method before printing anything.
func (a *app) progress() *progress {
	now := time.Now()
	p := &progress{w: a.stderr, interval: lineInterval, start: now, shown: now, high: 1}
	switch {
	case a.quiet:
		p.w = io.Discard
	case isTerminal(a.stderr):
		p.interval = barInterval
		p.bar = progressbar.NewOptions(progressTicks,
			progressbar.OptionSetWriter(a.stderr),
			progressbar.OptionSetWidth(16),
			progressbar.OptionSetPredictTime(false),
			progressbar.OptionSetElapsedTime(false),
			progressbar.OptionShowDescriptionAtLineEnd())
	}
	return p
}

// phase makes the updates that follow fill a share of what is left of the bar.
// A stage that is not empty replaces theirs.
func (p *progress) phase(stage string, share float64) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.stage, p.low, p.high = stage, p.fraction, p.fraction+share*(1-p.fraction)
}

// update says what is being done, and what fraction of the whole work is over.
// It is cheap enough to call at every step of a simulation.
func (p *progress) update(stage string, fraction float64) {
	p.mu.Lock()
	defer p.mu.Unlock()
	fraction = p.low + fraction*(p.high-p.low)
	if p.fraction = fraction; time.Since(p.shown) < p.interval {
		return
	}
	p.shown = time.Now()
	status := text.Snip(outdir.Printable(cmp.Or(p.stage, stage)), longestStage, "…") + p.timeLeft(time.Since(p.start))
	if p.bar == nil {
		fmt.Fprintf(p.w, "%.0f%% %s\n", 100*fraction, status)
		return
	}
	// A bar that cannot be drawn is no reason to stop the work, and one that
	// has reached its end is never drawn again.
	p.bar.Describe(status)
	_ = p.bar.Set(min(max(int(fraction*progressTicks), 0), progressTicks-1))
}

// done removes the bar, until the next update.
func (p *progress) done() {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.bar != nil {
		_ = p.bar.Clear()
	}
}

// timeLeft extrapolates, once there is enough to go on.
func (p *progress) timeLeft(elapsed time.Duration) string {
	if elapsed < time.Second || p.fraction < 1e-4 || p.fraction >= 1 {
		return ""
	}
	left := prose.WallTime(time.Duration(float64(elapsed) * (1 - p.fraction) / p.fraction))
	if p.upperBound {
		left = "at most " + left
	}
	return ", " + left + " left"
}
