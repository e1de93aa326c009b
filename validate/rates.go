package validate

import (
	"context"
	"fmt"

	"github.com/spikefit/spikefit/validate/theory"
)

// Rates returns what the mean-field theory needs to know of the golden run of the
// first seed, indexed like the network's Populations; spike sources are left zero.
// It makes that one run, unless it is known or in the store.
func (b *Baseline) Rates(ctx context.Context) ([]theory.Rate, error) {
	if err := b.runJobs(ctx, b.goldenJobs(1)); err != nil {
		return nil, err
	}
	summary := b.runs[0].summary
	if len(summary.Snapshots) < 2 {
		return nil, fmt.Errorf("duration: %g ms is too short to measure rates; set a longer one", b.net.Duration)
	}
	half, whole := summary.Snapshots[len(summary.Snapshots)-2], summary.Final()
	rates := make([]theory.Rate, len(b.net.Populations))
	for g, pop := range b.groups {
		var first, second []float64
		for i, early := range half.Groups[g].Counts {
			first = append(first, rateHz(int64(early), 1, milliseconds(b.net, half.Steps)))
			second = append(second, rateHz(int64(whole.Groups[g].Counts[i]-early), 1, milliseconds(b.net, whole.Steps-half.Steps)))
		}
		rates[pop] = theory.RateOf(first, second)
	}
	return rates, nil
}
