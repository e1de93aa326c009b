package spikestat

import "math"

const (
	maxBins = 120
	outlier = 0.005 // share of a sample that may be left off at each end
)

// Bins are Count intervals of equal Width from Start.
type Bins struct {
	Start, Width float64
	Count        int
}

// NewBins returns bins that cover sorted samples but for their outliers. The
// width follows from the first sample by the Freedman-Diaconis rule, and is
// widened if there would be too many bins. Where the values are multiples of a
// quantum, each bin holds equally many multiples. Without values there are no bins.
func NewBins(quantum float64, samples ...[]float64) Bins {
	low, high := math.Inf(1), math.Inf(-1)
	for _, s := range samples {
		if len(s) > 0 {
			low, high = min(low, quantile(s, outlier)), max(high, quantile(s, 1-outlier))
		}
	}
	if low > high {
		return Bins{}
	}
	width := (high - low) / (maxBins - 1)
	if ref := samples[0]; len(ref) > 0 {
		width = max(width, 2*(quantile(ref, 0.75)-quantile(ref, 0.25))/math.Cbrt(float64(len(ref))))
	}
	switch {
	case quantum > 0:
		width = max(1, math.Ceil(width/quantum)) * quantum
		low -= quantum / 2
	case width == 0: // all values are the same
		width = 0.01
		low -= width / 2
	}
	return Bins{Start: low, Width: width, Count: int((high-low)/width) + 1}
}

// Density returns the probability density of a sample in each bin, or nil for
// an empty sample.
func (b Bins) Density(sample []float64) []float64 {
	if len(sample) == 0 {
		return nil
	}
	density := make([]float64, b.Count)
	for _, x := range sample {
		if i := math.Floor((x - b.Start) / b.Width); i >= 0 && i < float64(b.Count) {
			density[int(i)]++
		}
	}
	for i := range density {
		density[i] /= float64(len(sample)) * b.Width
	}
	return density
}

// quantile returns the value of a sorted sample whose rank is nearest to p.
func quantile(sorted []float64, p float64) float64 {
	return sorted[int(math.Round(p*float64(len(sorted)-1)))]
}
