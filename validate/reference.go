package validate

import (
	"context"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/spikefit/spikefit/network"
	"github.com/spikefit/spikefit/validate/internal/rule"
	"github.com/spikefit/spikefit/validate/internal/spikestat"
)

// A reference is the golden side of a comparison.
type reference struct {
	views    []view               // by rising observed time
	runs     []*spikestat.Summary // by seed
	first    *spikestat.Summary
	reused   int
	warnings []string
}

// A view is the golden runs at one observed time.
type view struct {
	seeds     []spikestat.Snapshot
	noise     [][spikestat.Measures]seedNoise // by group
	surrogate *spikestat.Snapshot             // of the first seed; nil if brief
}

// seedNoise describes the distances between the golden seeds for one score.
type seedNoise struct {
	rule.Noise
	std   float64
	gappy bool // some seed gave no values
}

// sharedReference analyses the golden runs, once. It waits for those under way.
func (b *Baseline) sharedReference(ctx context.Context) (*reference, error) {
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.reference != nil {
		return b.reference, nil
	}
	var summaries []*spikestat.Summary
	for i := range b.runs {
		if err := b.fill(ctx, i, b.opts.Threads, func(float64) {}); err != nil {
			return nil, err
		}
		summaries = append(summaries, b.runs[i].summary)
	}
	ref, err := b.newReference(ctx, summaries)
	if err != nil {
		return nil, err
	}
	for i := range b.runs {
		run := &b.runs[i]
		if run.reused {
			ref.reused++
		}
		if run.unsaved != nil {
			ref.warnings = []string{fmt.Sprintf(
				"the golden runs were not kept for reuse: %v; set SPIKEFIT_CACHE to another folder, or to off", run.unsaved)}
		}
	}
	b.reference = ref
	return ref, nil
}

func (b *Baseline) newReference(ctx context.Context, summaries []*spikestat.Summary) (*reference, error) {
	ref := &reference{runs: summaries, first: summaries[0]}
	for k, snap := range ref.first.Snapshots {
		if b.opts.Brief && snap.Steps < b.span.observed {
			continue
		}
		v := view{noise: make([][spikestat.Measures]seedNoise, len(b.groups))}
		for _, s := range summaries {
			v.seeds = append(v.seeds, s.Snapshots[k])
		}
		for g := range b.groups {
			for m := range spikestat.Measures {
				v.noise[g][m] = b.measureNoise(v.seeds, g, m)
			}
		}
		if !b.opts.Brief {
			surrogate, err := spikestat.Shuffle(ctx, b.plan, snap, b.opts.Seed)
			if err != nil {
				return nil, err
			}
			v.surrogate = &surrogate
		}
		ref.views = append(ref.views, v)
	}
	return ref, nil
}

// exchangeable reports whether each seed samples a population's neurons afresh.
// Neurons with parameters or synapses from a file are the same in every seed, so
// their number says nothing about the noise.
func exchangeable(net *network.Network, pop int) bool {
	return !net.Populations[pop].Listed() && !slices.ContainsFunc(net.Projections, func(p network.Projection) bool {
		return p.To == pop && p.Rule == network.Listed
	})
}

// measureNoise compares the pairs of seeds in measure m of group g.
func (b *Baseline) measureNoise(seeds []spikestat.Snapshot, g, m int) seedNoise {
	const partners = 20 // of each seed among those before it; more pairs would only cost time
	var noise seedNoise
	var distances, shapeDistances, sizes, ties []float64
	var shapes [][]float64
	for i, seed := range seeds {
		values := seed.Groups[g].Values[m]
		noise.gappy = noise.gappy || len(values) == 0
		sizes, ties = append(sizes, float64(len(values))), append(ties, spikestat.LargestTie(values))
		shapes = append(shapes, spikestat.Shape(values, b.quantum(seed, m)))
		for j := max(0, i-partners); j < i; j++ {
			distances = append(distances, spikestat.KS(values, seeds[j].Groups[g].Values[m]))
			shapeDistances = append(shapeDistances, spikestat.KS(shapes[i], shapes[j]))
		}
	}
	noise.Mean, noise.Shape = spikestat.Mean(distances), spikestat.Mean(shapeDistances)
	if len(distances) > 1 {
		noise.std = stat.StdDev(distances, nil)
	}
	if exchangeable(b.net, b.groups[g]) && !noise.gappy {
		noise.Sampling = rule.Sampling(spikestat.Mean(sizes), spikestat.Mean(ties))
	}
	return noise
}

// quantum returns the step between the values of measure m, or 0 if it has none.
func (b *Baseline) quantum(snap spikestat.Snapshot, m int) float64 {
	if m != spikestat.FR {
		return 0
	}
	return rateHz(1, 1, milliseconds(b.net, snap.Steps))
}
