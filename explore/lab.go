package explore

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"slices"
	"strings"

	"github.com/spikefit/spikefit/hw"
	"github.com/spikefit/spikefit/internal/config"
	"github.com/spikefit/spikefit/internal/outdir"
	"github.com/spikefit/spikefit/validate"
)

// A lab is a study under way.
type lab struct {
	Study       // with its defaults filled in
	designs     []Design
	store       store
	fingerprint string // of the network
	meter       *meter
	baselines   map[uint64]*validate.Baseline // by first seed

	// perform stores the outcomes of trials that have one seed and no outcome yet.
	perform func(context.Context, []trial) error
	batch   int // trials that perform can do at once

	trials    map[int]trial   // of each valid design, on the study's own seed
	confirms  map[string]bool // keys of the trials on other seeds
	performed map[string]bool // keys that had no outcome when they were needed
}

// A trial is one comparison of one design.
type trial struct {
	Key  string   `json:"key"`
	Name string   `json:"name"` // for messages
	Chip *hw.Chip `json:"chip"`
	Seed uint64   `json:"seed"`
}

// open checks the study, and announces its workload if each design may have to be
// confirmed so many times.
func (s *Study) open(confirmations int) (*lab, error) {
	if s.Network == nil || s.Chip == nil || s.Dir == "" {
		return nil, errors.New("a study needs a Network, a Chip and a Dir")
	}
	designs, err := s.designs()
	if err != nil {
		return nil, err
	}
	if _, err := validate.NewBaseline(s.Network, s.Options); err != nil {
		return nil, err
	}
	l := newLab(*s, designs)
	if s.Slurm != nil {
		if err := l.useSlurm(); err != nil {
			return nil, err
		}
	}
	work := Workload{Designs: len(designs)}
	for i, d := range designs {
		if d.Chip == nil {
			continue
		}
		if l.trials[i], err = l.trial(i, s.Options.Seed); err != nil {
			return nil, err
		}
		if _, ok := l.store.get(l.trials[i].Key); ok {
			work.Stored++
		}
		work.Confirmations += confirmations
	}
	if err := outdir.Prepare(s.Dir); err != nil {
		return nil, fmt.Errorf("cannot store runs: %w", err)
	}
	work.Runs = len(l.trials) - work.Stored
	work.Estimate = l.estimate(work.Runs+work.Confirmations, 1+confirmations)
	l.meter.total = float64(work.Runs)
	if s.Starting != nil {
		s.Starting(work)
	}
	return l, nil
}

func newLab(s Study, designs []Design) *lab {
	s.Options.Seeds = cmp.Or(s.Options.Seeds, validate.DefaultSeeds)
	s.Options.Threads = cmp.Or(s.Options.Threads, runtime.GOMAXPROCS(0))
	// Golden runs pass through a store, and a cluster's nodes must reach it.
	if s.Options.Store == "" || s.Slurm != nil {
		s.Options.Store = filepath.Join(s.Dir, "golden")
	}
	l := &lab{
		Study: s, designs: designs, store: store(s.Dir), fingerprint: s.Network.Fingerprint(),
		meter: &meter{report: s.Options.Progress}, baselines: map[uint64]*validate.Baseline{},
		trials: map[int]trial{}, confirms: map[string]bool{}, performed: map[string]bool{},
	}
	l.perform, l.batch = l.performHere, s.Options.Threads
	return l
}

// trial keys a comparison by everything that its outcome depends on.
func (l *lab) trial(design int, seed uint64) (trial, error) {
	d := l.designs[design]
	key, err := digest(validate.Revision, moduleVersion(), l.fingerprint, l.Network.Duration, l.Network.Transient,
		d.Chip, seed, l.Options.Seeds, l.Options.ToleranceMs)
	if seed != l.Options.Seed {
		l.confirms[key] = true
	}
	return trial{Key: key, Name: strings.Join(grid(l.Axes).settings(d.Values), " "), Chip: d.Chip, Seed: seed}, err
}

// moduleVersion returns the version of spikefit in this program, if it is known.
func moduleVersion() string {
	if info, ok := debug.ReadBuildInfo(); ok {
		for _, m := range append([]*debug.Module{&info.Main}, info.Deps...) {
			if m.Path == "github.com/spikefit/spikefit" {
				return m.Version
			}
		}
	}
	return ""
}

// judge fills in the outcomes of designs.
func (l *lab) judge(ctx context.Context, designs []int) error {
	var trials []trial
	var valid []int
	for _, i := range designs {
		if t, ok := l.trials[i]; ok {
			trials, valid = append(trials, t), append(valid, i)
		}
	}
	outcomes, err := l.outcomes(ctx, trials)
	for n, o := range outcomes {
		l.designs[valid[n]].Outcome = o
	}
	return err
}

// outcomes performs those of trials that are not stored. Every outcome is read
// back from the store, so that it is the same whoever computed it.
func (l *lab) outcomes(ctx context.Context, trials []trial) ([]Outcome, error) {
	if missing := l.missing(trials); len(missing) > 0 {
		for _, t := range missing {
			l.performed[t.Key] = true
			if l.confirms[t.Key] {
				l.meter.total++
			}
		}
		if err := l.perform(ctx, missing); err != nil {
			return nil, err
		}
	}
	outcomes := make([]Outcome, len(trials))
	for i, t := range trials {
		r, ok := l.store.get(t.Key)
		if !ok {
			return nil, fmt.Errorf("the run of %s has gone from %s; repeat the command", t.Name, l.Dir)
		}
		outcomes[i] = l.outcome(r)
	}
	return outcomes, nil
}

func (l *lab) missing(trials []trial) []trial {
	return slices.DeleteFunc(slices.Clone(trials), func(t trial) bool {
		_, stored := l.store.get(t.Key)
		return stored
	})
}

// result gathers designs that have been judged.
func (l *lab) result(ctx context.Context, designs []int) (*Result, error) {
	base, err := l.base(ctx)
	if err != nil {
		return nil, err
	}
	r := &Result{Axes: l.Axes, Base: base, WithinPercent: l.Options.WithinPercent, AllowLosses: l.AllowLosses}
	keys := slices.Collect(maps.Keys(l.confirms))
	for _, i := range designs {
		r.Designs = append(r.Designs, l.designs[i])
		if t, ok := l.trials[i]; ok {
			keys = append(keys, t.Key)
		}
	}
	for _, key := range keys {
		if r.Runs++; !l.performed[key] {
			r.Reused++
		}
	}
	r.markPareto()
	return r, nil
}

// base sizes the study's own chip, and returns nil if the network does not fit it.
func (l *lab) base(ctx context.Context) (*Base, error) {
	img, err := l.layOut(ctx, l.Chip)
	if err != nil || len(img.Misfits) > 0 {
		return nil, ctx.Err() // the designs may mend what is wrong with it
	}
	base := &Base{BitsTotal: img.Budget().Bits[hw.TotalBits]}
	for _, axis := range l.Axes {
		base.Values = append(base.Values, config.Value(l.Chip, axis.Key))
	}
	return base, nil
}
