package validate

import (
	"context"
	"fmt"
	"math"
	"sort"

	"github.com/spikefit/spikefit/fixedpoint"
	"github.com/spikefit/spikefit/validate/internal/spikestat"
)

// How far a chip's state may stray before it is named as the first difference.
const (
	toleranceMV = 0.01
	tolerancePA = 1
)

// A follower is a candidate that is compared step by step.
type follower interface {
	advance(ctx context.Context, to int64, emit func(step int64, fired []uint32)) error
}

// matchChip runs a chip beside the golden model.
func (b *Baseline) matchChip(ctx context.Context, s setup) (*candidate, error) {
	chip, err := s.start(ctx)
	if err != nil {
		return nil, err
	}
	defer chip.close()
	c, err := b.match(ctx, setup{inst: b.inst, threads: s.threads, progress: func(float64) {}}, chip)
	if err != nil {
		return nil, err
	}
	c.run, c.noisy = chip.result(), s.chip.State.Rounding == fixedpoint.Stochastic || s.chip.Mismatch.Noise > 0
	return c, nil
}

// match takes the golden model and a candidate through each step together.
func (b *Baseline) match(ctx context.Context, s setup, other follower) (*candidate, error) {
	golden, err := s.start(ctx)
	if err != nil {
		return nil, err
	}
	defer golden.close()
	m := b.newMatcher()
	chip, hasState := other.(engine)
	if hasState {
		m.ToleranceMV, m.TolerancePA = toleranceMV, tolerancePA
	}
	want, got := spikestat.NewCollector(b.candidatePlan()), spikestat.NewCollector(b.candidatePlan())
	fromGolden := func(step int64, fired []uint32) { want.Add(step, fired); m.add(step, fired, true) }
	fromOther := func(step int64, fired []uint32) { got.Add(step, fired); m.add(step, fired, false) }
	for step := int64(1); step <= b.span.end(); step++ {
		if err := golden.advance(ctx, step, fromGolden); err != nil {
			return nil, err
		}
		if err := other.advance(ctx, step, fromOther); err != nil {
			return nil, err
		}
		if hasState && m.FirstState == nil {
			m.FirstState = b.stateDifference(step, golden, chip)
		}
	}
	return &candidate{summary: got.Finish(), golden: want.Finish(), match: m.finish()}, nil
}

// stateDifference returns the first variable that is out of tolerance, if any.
func (b *Baseline) stateDifference(step int64, golden, chip engine) *Difference {
	for _, ids := range b.plan.Groups {
		for _, id := range ids {
			if want, got := golden.Current(id), chip.Current(id); math.Abs(got-want) > tolerancePA {
				return b.difference(step, id, "current", want, got)
			}
			if want, got := golden.Voltage(id), chip.Voltage(id); math.Abs(got-want) > toleranceMV {
				return b.difference(step, id, "voltage", want, got)
			}
		}
	}
	return nil
}

func (b *Baseline) difference(step int64, id uint32, variable string, golden, candidate float64) *Difference {
	pop := sort.Search(len(b.net.Populations), func(pop int) bool { return id < b.inst.First(pop+1) })
	return &Difference{
		Step: step, TimeMs: milliseconds(b.net, step),
		Population: b.net.Populations[pop].Name, Neuron: int(id - b.inst.First(pop)),
		Variable: variable, Golden: golden, Candidate: candidate,
	}
}

// A matcher pairs each neuron's spikes in two runs, earliest first.
type matcher struct {
	Match
	b         *Baseline
	tolerance int64      // in steps
	waiting   []*waiting // by id; nil for a neuron that is not compared
	first     struct {   // the earliest spike without a match; step 0 if none
		step   int64
		id     uint32
		golden bool
	}
}

// waiting holds one neuron's spikes that may still find a match. All are from
// the same run, or they would have matched each other.
type waiting struct {
	steps  []int64
	golden bool

	goldenOpening, otherOpening []int64 // the first observed spikes of each run
}

// open keeps a spike if it is among the first of its run.
func (w *waiting) open(step int64, golden bool) {
	steps := &w.otherOpening
	if golden {
		steps = &w.goldenOpening
	}
	if len(*steps) < opening {
		*steps = append(*steps, step)
	}
}

func (b *Baseline) newMatcher() *matcher {
	m := &matcher{b: b, tolerance: 1, waiting: make([]*waiting, b.inst.First(len(b.net.Populations)))}
	if b.opts.ToleranceMs > 0 {
		m.tolerance = int64(b.opts.ToleranceMs/b.net.Step + 1e-9)
	}
	m.ToleranceMs = milliseconds(b.net, m.tolerance)
	for _, ids := range b.plan.Groups {
		for _, id := range ids {
			m.waiting[id] = new(waiting)
		}
	}
	return m
}

// add takes one run's spikes of a step. Steps must not fall.
func (m *matcher) add(step int64, fired []uint32, golden bool) {
	for _, id := range fired {
		w := m.waiting[id]
		if w == nil {
			continue
		}
		if m.expire(id, step); step > m.b.span.transient {
			w.open(step, golden)
		}
		if len(w.steps) == 0 || w.golden == golden {
			w.steps, w.golden = append(w.steps, step), golden
			continue
		}
		if step > m.b.span.transient {
			m.Matched++
			m.MaxShiftMs = max(m.MaxShiftMs, milliseconds(m.b.net, step-w.steps[0]))
		}
		w.steps = w.steps[1:]
	}
}

// expire counts the spikes of a neuron that are too old to match one at step now.
func (m *matcher) expire(id uint32, now int64) {
	w, transient := m.waiting[id], m.b.span.transient
	for ; len(w.steps) > 0 && w.steps[0]+m.tolerance < now; w.steps = w.steps[1:] {
		step := w.steps[0]
		if transient > 0 && step <= transient+m.tolerance {
			continue // its match may lie before the start of a recording
		}
		if w.golden {
			m.Missing++
		} else {
			m.Extra++
		}
		if f := &m.first; f.step == 0 || step < f.step || step == f.step && id < f.id {
			f.step, f.id, f.golden = step, id, w.golden
		}
	}
}

// finish ends the comparison. A spike whose match may lie beyond the end is not counted.
func (m *matcher) finish() *Match {
	for id, w := range m.waiting {
		if w != nil {
			m.expire(uint32(id), m.b.span.end()+1)
		}
	}
	if f := m.first; f.step > 0 {
		m.Pattern, m.FirstSpike = m.pattern(), m.b.difference(f.step, f.id, "spike", 0, 1)
		if f.golden {
			m.FirstSpike.Golden, m.FirstSpike.Candidate = 1, 0
		}
	}
	return new(m.Match)
}

// Unmatched returns the share of the spikes of both runs that have no match.
func (m *Match) Unmatched() float64 {
	lone := m.Missing + m.Extra
	return float64(lone) / float64(max(lone+2*m.Matched, 1))
}

// decideByMatch gives the verdict on a network in which nothing is random.
func (r *Result) decideByMatch() {
	switch m := r.Match; {
	case m.FirstSpike != nil:
		r.Verdict = Fail
		r.Reason = fmt.Sprintf("Spike by spike, within %g ms, %d spikes match, %d are missing and %d are extra; the first is %s",
			m.ToleranceMs, m.Matched, m.Missing, m.Extra, m.FirstSpike.where())
		if d := m.FirstState; d != nil {
			r.Reason += fmt.Sprintf(", and the state first differs in the %s of %s", d.Variable, d.where())
		}
		r.Reason += "."
	case m.Matched == 0:
		r.bothSilent()
	default:
		r.Verdict = Pass
		r.Reason = fmt.Sprintf("Spike by spike, all %d spikes match the golden model's within %g ms.", m.Matched, m.ToleranceMs)
	}
	if r.Verdict != Inconclusive {
		r.Sensitivity = fmt.Sprintf("Nothing in this network is random, so one spike that is missing, extra or moved by more than %g ms is caught.", r.Match.ToleranceMs)
	}
	for i := range r.Scores {
		r.Scores[i].Verdict = r.Verdict
	}
}

func (d *Difference) where() string {
	return fmt.Sprintf("%s:%d at step %d (%g ms)", d.Population, d.Neuron, d.Step, d.TimeMs)
}
