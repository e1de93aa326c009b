package explore

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/spikefit/spikefit/hw"
	"github.com/spikefit/spikefit/network"
	"github.com/spikefit/spikefit/validate"
)

// A Study is a network and a grid of designs to try it on.
type Study struct {
	Network *network.Network // with the Duration and Transient of every run
	Chip    *hw.Chip         // that the designs depart from
	Axes    []Axis

	// Options configure each comparison, but Progress tells of the whole study.
	Options validate.Options
	// Dir is the folder that stores finished runs.
	Dir string
	// Slurm, if set, runs the work on a cluster.
	Slurm *Slurm

	// Starting, if set, is called once the input is known to be good and before
	// anything runs.
	Starting func(Workload)
}

// A Workload is what a study has to do.
type Workload struct {
	Designs int
	Stored  int // designs whose run is already stored
	Runs    int // designs to run; a search stops early if it can
	// Estimate is a rough guess at the time of all these runs and the golden
	// ones on this machine, from the network's size alone.
	Estimate time.Duration
}

// A Design is one point of a study's grid.
type Design struct {
	Values []string `json:"values"` // one for each axis
	Chip   *hw.Chip `json:"-"`      // nil if the design is Invalid
	Outcome
	// Pareto marks a design that no other beats in memory or error without
	// being worse in the other.
	Pareto bool `json:"pareto"`
}

// A Result holds the designs that a study judged.
type Result struct {
	Axes []Axis `json:"axes"`
	// Designs are in the order of the grid, the last axis changing fastest.
	Designs []Design `json:"designs"`
	// Runs counts the comparisons that the result rests on, and Reused those of
	// them that were stored before.
	Runs   int `json:"runs"`
	Reused int `json:"reused"`
}

// Settings returns a design's values as "key=value".
func (r *Result) Settings(d Design) []string { return grid(r.Axes).settings(d.Values) }

// Smallest returns the passing design with the least memory, the first of
// several, or nil if none passed.
func (r *Result) Smallest() *Design {
	var best *Design
	for i := range r.Designs {
		if d := &r.Designs[i]; d.Verdict == validate.Pass && (best == nil || d.BitsTotal < best.BitsTotal) {
			best = d
		}
	}
	return best
}

// Sweep judges every design. One that does not fit, or whose values contradict
// each other, has a verdict that says so.
func (s *Study) Sweep(ctx context.Context) (*Result, error) {
	l, err := s.open()
	if err != nil {
		return nil, err
	}
	all := make([]int, len(l.designs))
	for i := range all {
		all[i] = i
	}
	if err := l.judge(ctx, all); err != nil {
		return nil, err
	}
	return l.result(all), nil
}

// designs loads the chip of every design. A value that gives no valid design
// at all is a mistake, and is the error.
func (s *Study) designs() ([]Design, error) {
	g := grid(s.Axes)
	if err := g.check(); err != nil {
		return nil, err
	}
	designs := make([]Design, g.size())
	problems := make([]error, g.size())
	usable := map[string]bool{}
	for i := range designs {
		d := &designs[i]
		d.Values = g.values(i)
		settings := g.settings(d.Values)
		if d.Chip, problems[i] = s.Chip.With(settings...); problems[i] != nil {
			d.Outcome = Outcome{Seed: s.Options.Seed, Verdict: Invalid, Reason: problems[i].Error()}
			continue
		}
		for _, setting := range settings {
			usable[setting] = true
		}
	}
	for i, d := range designs {
		settings := g.settings(d.Values)
		if slices.ContainsFunc(settings, func(setting string) bool { return !usable[setting] }) {
			return nil, fmt.Errorf("the design %s: %w", strings.Join(settings, " "), problems[i])
		}
	}
	return designs, nil
}

// markPareto sets Pareto on the designs that ran and have an error to compare.
func markPareto(designs []Design) {
	for i := range designs {
		d := &designs[i]
		d.Pareto = d.Scored() && !slices.ContainsFunc(designs, func(e Design) bool {
			return e.Scored() && e.BitsTotal <= d.BitsTotal && e.Error <= d.Error &&
				(e.BitsTotal < d.BitsTotal || e.Error < d.Error)
		})
	}
}
