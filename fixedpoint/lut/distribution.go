package lut

import (
	"errors"
	"fmt"
	"math"

	"github.com/spikefit/spikefit/internal/exact"
	"github.com/spikefit/spikefit/internal/ints"
)

const (
	largestWeight = 1e30    // keeps fourth powers and their sums finite
	naiveReach    = 5       // deviations from the mean to the end of a naive table
	gridPoints    = 1 << 16 // points that stand for a continuous distribution
	gridReach     = 6       // deviations that those points cover
)

// A Distribution is the weights that a table stands for.
type Distribution struct {
	mean, std float64 // of a normal distribution, before clipping
	low, high float64 // the range; five deviations for an endless tail
	normal    bool

	// points returns weights and their relative frequencies, which are nil if
	// all are equal. Weights that come with frequencies ascend.
	points func() (weights, mass []float64)
}

// Sample returns the distribution of the given weights, which may have either
// sign. It keeps the slice and does not change it.
func Sample(weights []float64) (*Distribution, error) {
	if len(weights) == 0 {
		return nil, errors.New("there are no weights to make a table for")
	}
	d := &Distribution{low: weights[0], high: weights[0]}
	d.points = func() (_, _ []float64) { return weights, nil }
	for _, w := range weights {
		if !(math.Abs(w) <= largestWeight) {
			return nil, checkFinite("weight", w)
		}
		d.low, d.high = min(d.low, w), max(d.high, w)
		d.mean += w - weights[0]
	}
	n := float64(len(weights))
	d.mean = weights[0] + d.mean/n
	for _, w := range weights {
		d.std += square(w - d.mean)
	}
	d.std = math.Sqrt(d.std / n)
	return d, nil
}

// Normal returns a normal distribution whose draws are clipped to the sign of
// its mean. With a mean of zero nothing is clipped.
func Normal(mean, std float64) (*Distribution, error) {
	if err := checkSpread(mean, std); err != nil {
		return nil, err
	}
	if mean+std == mean {
		return Sample([]float64{mean})
	}
	d := continuous(mean, std, gridReach, func(z float64) float64 { return clip(mean+float64(std*z), mean) })
	d.normal = true
	return d, nil
}

// Lognormal returns the lognormal distribution whose values have the given mean
// and deviation. A negative mean mirrors it.
func Lognormal(mean, std float64) (*Distribution, error) {
	if err := checkSpread(mean, std); err != nil {
		return nil, err
	}
	if mean+std == mean {
		return Sample([]float64{mean})
	}
	if std > 1000*math.Abs(mean) {
		return nil, fmt.Errorf("lognormal weights with a deviation of %g need a mean of at least a thousandth of that, not %g", std, mean)
	}
	variance := exact.Log1p(square(std / mean))
	sigma := math.Sqrt(variance)
	// The variance comes from weights around z = 2 sigma, so the grid must pass them.
	return continuous(mean, std, gridReach+sigma+sigma, func(z float64) float64 {
		return float64(mean * exact.Exp(float64(math.Copysign(sigma, mean)*z)-float64(variance/2)))
	}), nil
}

// Uniform returns the uniform distribution from low to high.
func Uniform(low, high float64) (*Distribution, error) {
	if err := errors.Join(checkFinite("minimum", low), checkFinite("maximum", high)); err != nil {
		return nil, err
	}
	if low > high {
		return nil, fmt.Errorf("the minimum %g is above the maximum %g; swap them", low, high)
	}
	weights := make([]float64, gridPoints)
	for i := range weights {
		weights[i] = low + float64((high-low)*(float64(i)+0.5)/gridPoints)
	}
	d, err := Sample(weights)
	if err != nil {
		return nil, err
	}
	d.low, d.high = low, high
	return d, nil
}

// continuous returns the distribution of weight(z) for a standard normal z. Its
// points are an even grid over ±reach, on which sums converge fast.
func continuous(mean, std, reach float64, weight func(z float64) float64) *Distribution {
	d := &Distribution{mean: mean, std: std, low: weight(-naiveReach), high: weight(naiveReach)}
	d.points = func() (weights, mass []float64) {
		weights, mass = make([]float64, gridPoints), make([]float64, gridPoints)
		for i := range weights {
			z := reach * float64(2*i+1-gridPoints) / gridPoints
			weights[i], mass[i] = weight(z), exact.NormalPDF(z)
		}
		return weights, mass
	}
	return d
}

// Table returns a table of at most the given number of values. One bin gives the
// mean. Float16 ignores bins and lists the float16 numbers in the weights' range;
// Float32 and Float64 have too many to list, and give an error.
func (d *Distribution) Table(kind Kind, bins int) (*Table, error) {
	mixed := d.low < 0 && d.high > 0
	switch {
	case kind == Float16:
		return d.float16Table(), nil
	case kind > Float16:
		return nil, fmt.Errorf("%v weights have no table; use naive, moment, kmeans, linear or float16", kind)
	case bins < 1 || bins > MaxBins:
		return nil, fmt.Errorf("a table cannot have %d bins; use 1 to %d", bins, MaxBins)
	case d.normal && kind == Moment && d.barelyClipped():
		if t := centred(d.mean, d.std*momentReach(bins), bins); d.keepsSign(t) {
			return t, nil
		}
	case d.normal && d.mean == 0 && kind == Naive:
		return centred(0, d.std*naiveReach, bins), nil
	case mixed && bins < 2+ints.OneIf(kind == Linear) && !d.normal:
		return nil, fmt.Errorf("weights of both signs need at least %d bins in a %v table", 2+ints.OneIf(kind == Linear), kind)
	}
	switch {
	case bins == 1 || d.low == d.high && kind != Linear:
		return nearest([]float64{d.average()}), nil
	case kind == Naive:
		return d.naiveTable(bins), nil
	case kind == Linear:
		return d.linearTable(bins), nil
	}
	return d.clusterTable(bins, kind == Moment), nil
}

// barelyClipped reports whether clipping at zero leaves a normal distribution
// as good as normal. At three deviations it takes 0.13% off the deviation.
func (d *Distribution) barelyClipped() bool {
	return d.mean == 0 || math.Abs(d.mean) >= 3*d.std
}

// average returns the mean after clipping.
func (d *Distribution) average() float64 {
	if !d.normal || d.barelyClipped() {
		return d.mean
	}
	z := math.Abs(d.mean) / d.std
	return float64(d.mean*exact.NormalCDF(z)) + math.Copysign(d.std*exact.NormalPDF(z), d.mean)
}

// keepsSign reports whether t has values of just the signs that the weights have.
func (d *Distribution) keepsSign(t *Table) bool {
	first, last := t.Values[0], t.Values[len(t.Values)-1]
	switch {
	case d.low >= 0:
		return first > 0
	case d.high <= 0:
		return last < 0
	}
	return first < 0 && last > 0 || d.normal
}

// clip returns w, or zero if w and sign have opposite signs.
func clip(w, sign float64) float64 {
	if w < 0 && sign > 0 || w > 0 && sign < 0 {
		return 0
	}
	return w
}

func checkFinite(what string, x float64) error {
	if math.Abs(x) <= largestWeight {
		return nil
	}
	return fmt.Errorf("a %s of %g is not usable; give a number between ±%g", what, x, largestWeight)
}

func checkSpread(mean, std float64) error {
	if std < 0 {
		return fmt.Errorf("a deviation of %g is negative; give zero or more", std)
	}
	return errors.Join(checkFinite("mean", mean), checkFinite("deviation", std))
}

// square returns x², rounded, so that the compiler cannot fuse it into a sum.
func square(x float64) float64 { return float64(x * x) }
