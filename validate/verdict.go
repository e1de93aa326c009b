package validate

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/spikefit/spikefit/validate/internal/rule"
	"github.com/spikefit/spikefit/validate/internal/spikestat"
)

const (
	activeSpikes = 10  // a run with so many is not silent by chance
	enoughSpikes = 100 // a golden run with fewer lets nothing pass
)

const giveInput = "Give the network more input, or observe it for longer with --duration."

// judge scores a candidate and gives the verdict.
func (b *Baseline) judge(ctx context.Context, c *candidate) (*Result, error) {
	var ref *reference
	var err error
	if c.match != nil {
		ref, err = b.newReference(ctx, []*spikestat.Summary{c.golden})
	} else {
		ref, err = b.sharedReference(ctx)
	}
	if err != nil {
		return nil, err
	}
	r := &Result{
		Seed:         b.opts.Seed,
		Seeds:        len(b.runs),
		DurationMs:   milliseconds(b.net, b.span.observed),
		TransientMs:  milliseconds(b.net, b.span.transient),
		Match:        c.match,
		Chip:         c.run,
		Identical:    c.summary.Hash == ref.first.Hash,
		GoldenReused: ref.reused,
		Warnings:     slices.Clone(ref.warnings),
	}
	s := b.newScorer(ref, c.summary)
	for g := range b.groups {
		r.Populations = append(r.Populations, s.population(g))
		for m := range spikestat.Measures {
			r.Scores = append(r.Scores, s.score(g, m))
		}
	}
	if c.match != nil {
		r.decideByMatch()
	} else {
		s.conclude(r)
	}
	r.Changes = s.changes(c.run != nil || r.Identical || !b.random, s.exact(c, r.Identical))
	r.Summary = r.summary()
	if b.opts.WithinPercent > 0 {
		r.decideWithin(b.opts.WithinPercent)
	}
	return r, nil
}

func (r *Result) summary() string {
	switch m := r.Match; {
	case r.Changes.Furthest() == nil:
	case r.Identical:
		return "Not one spike has changed."
	case m != nil && m.FirstSpike == nil:
		return "Every spike has its match."
	case m != nil:
		return fmt.Sprintf("%s %s of the spikes have no match.", r.Changes.Summary(), percent(100*m.Unmatched()))
	}
	return r.Changes.Summary()
}

// conclude turns the scores into the verdict. Evidence of a change comes first,
// since it holds however little else could be judged.
func (s scorer) conclude(r *Result) {
	r.Verdict = Inconclusive
	golden, firing := totals(s.ref.first.Final())
	spikes, _ := totals(s.candidate.Final())
	switch failed := r.count(Fail); {
	case spikes == 0 && s.alwaysActive():
		r.failSilence(golden)
	case failed > 0:
		r.Verdict = Fail
		r.Reason = fmt.Sprintf("The %s is beyond the seed noise in %d of %d scores; the worst is %s.", r.subject(), failed, len(r.Scores), r.Worst().describe())
	case golden == 0 && spikes == 0:
		r.bothSilent()
	case golden < enoughSpikes || golden < spikestat.MinSpikes*firing:
		r.Reason = fmt.Sprintf("Too few spikes: the golden run has %d, from %d neurons, and a pass needs %d in all and %d for each on average.",
			golden, firing, enoughSpikes, spikestat.MinSpikes)
		r.Remedy = fmt.Sprintf("Observe for longer: try --duration %gs.", r.enoughSeconds(golden))
	case s.rule == nil:
		r.Reason = fmt.Sprintf("Too few seeds: it takes %d to measure the seed noise, and the baseline has %d.", rule.MinSeeds, r.Seeds)
		r.Remedy = fmt.Sprintf("Use --seeds %d.", DefaultSeeds)
	case r.Identical:
		r.Verdict, r.Reason = Pass, "Every observed spike equals the golden model's."
	case !r.ratesJudged():
		r.Reason = "No change in the rates of most neurons could have been caught: the populations are too small, or differ too much between seeds."
		r.Remedy = fmt.Sprintf("Use --seeds %d, a longer --duration or more neurons.", min(4*r.Seeds, maxSeeds))
	default:
		r.pass()
	}
	r.Sensitivity = r.sensitivity()
}

// totals returns the number of spikes, and of neurons that fired them.
func totals(snap spikestat.Snapshot) (spikes, firing int64) {
	for _, group := range snap.Groups {
		s, f := group.Spikes()
		spikes, firing = spikes+s, firing+f
	}
	return spikes, firing
}

func (s scorer) alwaysActive() bool {
	return !slices.ContainsFunc(s.final().seeds, func(seed spikestat.Snapshot) bool {
		spikes, _ := totals(seed)
		return spikes < activeSpikes
	})
}

func (r *Result) count(v Verdict) int {
	n := 0
	for _, s := range r.Scores {
		if s.Verdict == v {
			n++
		}
	}
	return n
}

// rateScore returns the FR score of population g.
func (r *Result) rateScore(g int) *Score { return &r.Scores[g*spikestat.Measures+spikestat.FR] }

// subject names the candidate.
func (r *Result) subject() string {
	if r.Chip == nil {
		return "recording"
	}
	return "chip"
}

func (r *Result) pass() {
	scores := fmt.Sprintf("All %d scores", r.count(Pass))
	if r.count(Inconclusive) > 0 {
		scores += " that could be judged"
	}
	r.Verdict = Pass
	r.Reason = fmt.Sprintf("%s are within their limits%s; the nearest to its limit is %s.", scores, r.leeway(), r.Worst().describe())
	r.warnOfNotes()
}

// leeway says how far the limits of the passing scores lie beyond the seed noise.
func (r *Result) leeway() string {
	var multiples []float64
	for _, s := range r.Scores {
		if s.Verdict == Pass && s.SeedMean > 0 {
			multiples = append(multiples, s.Limit/s.SeedMean)
		}
	}
	if multiples == nil {
		return ""
	}
	return fmt.Sprintf(", which are %.1f to %.1f times the seed noise", slices.Min(multiples), slices.Max(multiples))
}

func (r *Result) failSilence(golden int64) {
	r.Verdict = Fail
	r.Reason = fmt.Sprintf("The %s is silent, while the golden model fires %d spikes.", r.subject(), golden)
	for g, p := range r.Populations {
		if p.GoldenRateHz > 0 {
			r.rateScore(g).Verdict, r.rateScore(g).Note = Fail, "silent"
		}
	}
}

func (r *Result) bothSilent() {
	r.Verdict = Inconclusive
	r.Reason = fmt.Sprintf("Neither the %s nor the golden model fires, so there is nothing to compare.", r.subject())
	r.Remedy = giveInput
	for i := range r.Scores {
		r.Scores[i].Verdict = Inconclusive
	}
}

// enoughSeconds returns a round duration that would give enough spikes at the
// rate of so many golden ones.
func (r *Result) enoughSeconds(golden int64) float64 {
	neurons := 0
	for _, p := range r.Populations {
		if p.GoldenRateHz > 0 {
			neurons += p.Neurons
		}
	}
	wanted := 2 * max(enoughSpikes, spikestat.MinSpikes*neurons)
	return math.Ceil(r.DurationMs / 1000 * float64(wanted) / float64(max(golden, 1)))
}

// ratesJudged reports whether the populations that fire have at least half of
// their neurons under an FR score that passed.
func (r *Result) ratesJudged() bool {
	balance := 0
	for g, p := range r.Populations {
		switch {
		case p.GoldenRateHz == 0:
		case r.rateScore(g).Verdict == Pass:
			balance += p.Neurons
		default:
			balance -= p.Neurons
		}
	}
	return balance >= 0
}

// warnOfNotes repeats what a pass must not hide, one line for each kind of note.
func (r *Result) warnOfNotes() {
	var notes []string
	scores := map[string][]string{}
	for _, s := range r.Scores {
		if s.Note != "" {
			if scores[s.Note] == nil {
				notes = append(notes, s.Note)
			}
			scores[s.Note] = append(scores[s.Note], s.name())
		}
	}
	for _, note := range notes {
		r.Warnings = append(r.Warnings, strings.Join(scores[note], ", ")+": "+note)
	}
}

func (r *Result) sensitivity() string {
	var best, worst *Score
	var blind []string
	for g := range r.Populations {
		s := r.rateScore(g)
		if s.DetectablePercent == 0 {
			blind = append(blind, s.Population)
			continue
		}
		if best == nil || s.DetectablePercent < best.DetectablePercent {
			best = s
		}
		if worst == nil || s.DetectablePercent > worst.DetectablePercent {
			worst = s
		}
	}
	if best == nil {
		return ""
	}
	text := fmt.Sprintf("At this duration, a change of about %s in the rates of %s would have been caught", percent(best.DetectablePercent), best.Population)
	if worst != best {
		text += fmt.Sprintf("; in %s it takes %s", worst.Population, percent(worst.DetectablePercent))
	}
	if blind != nil {
		text += "; there are too few spikes or neurons to say for " + strings.Join(blind, ", ")
	}
	return text + "."
}

func (s *Score) name() string { return s.Population + " " + strings.ToUpper(string(s.Measure)) }

func (s *Score) describe() string {
	text := s.name()
	if s.Limit < 1 {
		text += fmt.Sprintf(", with KS %.3g against a limit of %.3g", s.KS, s.Limit)
	}
	if s.Verdict == Fail && s.Note != "" {
		text += ": " + s.Note
	}
	return text
}
