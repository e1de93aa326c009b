package validate

import (
	"fmt"
	"math"

	"github.com/spikefit/spikefit/validate/internal/rule"
	"github.com/spikefit/spikefit/validate/internal/spikestat"
)

var measures = [spikestat.Measures]Measure{spikestat.FR: FR, spikestat.CV: CV, spikestat.CC: CC}

// A scorer sets one candidate against the golden runs.
type scorer struct {
	*Baseline
	ref       *reference
	candidate *spikestat.Summary
	rule      *rule.Rule // nil with too few seeds
}

func (b *Baseline) newScorer(ref *reference, candidate *spikestat.Summary) scorer {
	s := scorer{Baseline: b, ref: ref, candidate: candidate}
	if len(b.runs) >= rule.MinSeeds {
		s.rule = new(rule.New(s.count(), len(b.runs)))
	}
	return s
}

// count returns the number of scores.
func (s scorer) count() int { return len(s.groups) * spikestat.Measures }

func (s scorer) final() view { return s.ref.views[len(s.ref.views)-1] }

// score compares measure m of group g.
func (s scorer) score(g, m int) Score {
	golden, candidate := s.final().seeds[0].Groups[g].Values[m], s.candidate.Final().Groups[g].Values[m]
	score := Score{
		Population: s.net.Populations[s.groups[g]].Name,
		Measure:    measures[m],
		Verdict:    Inconclusive,
		Distances:  s.distances(s.final(), s.candidate.Final(), g, m),
		GoldenMean: spikestat.Mean(golden),
		Mean:       spikestat.Mean(candidate),
		Detectable: 1,
	}
	quantum := s.quantum(s.candidate.Final(), m)
	if s.rule != nil {
		s.decide(&score, g, m)
		if m != spikestat.CC && score.Detectable < 1 {
			if stretch := spikestat.Stretch(golden, quantum, score.Detectable); !math.IsInf(stretch, 0) {
				score.DetectablePercent = 100 * stretch
			}
		}
	}
	if s.opts.Brief {
		return score
	}
	for k, v := range s.ref.views {
		d := s.distances(v, s.candidate.Snapshots[k], g, m)
		if m != spikestat.FR {
			shuffled := s.distances(v, *v.surrogate, g, m)
			d.Surrogate, d.Uninformative = shuffled.KS, s.rule != nil && shuffled.KS <= shuffled.Limit
		}
		score.Distances, score.Convergence = d, append(score.Convergence, d)
	}
	var surrogate []float64
	if m != spikestat.FR {
		surrogate = s.final().surrogate.Groups[g].Values[m]
	}
	bins := spikestat.NewBins(quantum, golden, candidate, surrogate)
	score.Histogram = Histogram{bins.Start, bins.Width, bins.Density(golden), bins.Density(candidate), bins.Density(surrogate)}
	return score
}

func (s scorer) distances(v view, snap spikestat.Snapshot, g, m int) Distances {
	golden, candidate, noise := v.seeds[0].Groups[g].Values[m], snap.Groups[g].Values[m], v.noise[g][m]
	d := Distances{
		ObservedMs: milliseconds(s.net, snap.Steps),
		KS:         spikestat.KS(golden, candidate),
		ShapeKS:    spikestat.KS(spikestat.Shape(golden, s.quantum(snap, m)), spikestat.Shape(candidate, s.quantum(snap, m))),
		SeedMean:   noise.Mean,
		SeedStd:    noise.std,
	}
	switch {
	case s.rule == nil:
	case noise.gappy || len(candidate) == 0:
		d.Limit, d.ShapeLimit = 1, 1
	default:
		d.Limit = s.rule.Limit(noise.Noise, len(golden), len(candidate))
		d.ShapeLimit = s.rule.ShapeLimit(noise.Noise, len(golden), len(candidate))
		if min(d.KS, d.ShapeKS) > d.ShapeLimit {
			d.Limit = min(d.Limit, d.ShapeLimit)
		}
	}
	return d
}

// decide gives a score its verdict.
func (s scorer) decide(score *Score, g, m int) {
	noise := s.final().noise[g][m]
	n, candidates := len(s.final().seeds[0].Groups[g].Values[m]), len(s.candidate.Final().Groups[g].Values[m])
	if noise.gappy || candidates == 0 {
		score.Note = "too few spikes or neurons to give values in every run"
		return
	}
	limit := s.rule.Limit(noise.Noise, n, candidates)
	// Noise seldom hides more of a true distance than its own mean.
	score.Detectable = min(1, limit+noise.Mean)
	switch {
	case score.KS > limit:
		score.Verdict = Fail
	case score.KS > score.Limit:
		score.Verdict, score.Note = Fail, "the shape has changed, for which the limit is tighter"
	case score.Detectable < 1:
		score.Verdict = Pass
		if score.KS > rule.Known(s.count()).Limit(noise.Noise, n, candidates) {
			score.Note = "high for the seed noise; more seeds may fail it"
		}
	default:
		score.Note = "too few values or too much seed noise to catch any change"
		if m == spikestat.FR && limit == 1 {
			s.decideByCount(score, g)
		}
	}
}

// decideByCount fails a population whose distribution of rates cannot fail, as
// that of a few output neurons, if its number of spikes is far from the seeds'.
func (s scorer) decideByCount(score *Score, g int) {
	var counts []int64
	for _, seed := range s.final().seeds {
		spikes, _ := seed.Groups[g].Spikes()
		counts = append(counts, spikes)
	}
	if spikes, _ := s.candidate.Final().Groups[g].Spikes(); s.rule.Outlier(spikes, counts) {
		score.Verdict = Fail
		score.Note = fmt.Sprintf("a mean rate of %.3g Hz against %.3g Hz is beyond the seed noise", score.Mean, score.GoldenMean)
	}
}

func (s scorer) population(g int) Population {
	neurons, ms := len(s.plan.Groups[g]), milliseconds(s.net, s.span.observed)
	golden, _ := s.ref.first.Final().Groups[g].Spikes()
	spikes, _ := s.candidate.Final().Groups[g].Spikes()
	p := Population{
		Name:         s.net.Populations[s.groups[g]].Name,
		Neurons:      neurons,
		GoldenRateHz: rateHz(golden, neurons, ms),
		RateHz:       rateHz(spikes, neurons, ms),
	}
	if !s.opts.Brief {
		steps := min(s.ref.first.Rasters[g].Steps, s.candidate.Rasters[g].Steps)
		p.GoldenRaster, p.Raster = s.raster(s.ref.first.Rasters[g], steps), s.raster(s.candidate.Rasters[g], steps)
	}
	return p
}

// raster returns the first steps of r.
func (s scorer) raster(r spikestat.Raster, steps int64) Raster {
	at := func(step int64) float64 { return milliseconds(s.net, s.span.transient+step) }
	out := Raster{Rows: r.Rows, FromMs: at(0), ToMs: at(steps)}
	for i, step := range r.Step {
		if step <= steps {
			out.Row, out.TimeMs = append(out.Row, r.Row[i]), append(out.TimeMs, at(step))
		}
	}
	return out
}
