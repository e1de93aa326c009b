package lut

// This file holds the tables whose values follow a formula.

import (
	"math"
	"slices"
	"sync"

	"github.com/spikefit/spikefit/fixedpoint"
	"github.com/spikefit/spikefit/internal/exact"
)

// centred returns the centres of equal bins over middle ± reach.
func centred(middle, reach float64, bins int) *Table {
	values := make([]float64, bins)
	for i := range values {
		values[i] = middle + reach*float64(2*i+1-bins)/float64(bins)
	}
	return nearest(values)
}

// naiveTable spreads the bins over five deviations on each side of the mean.
// Where that would change a sign, the interval ends at zero instead, or for
// weights of both signs is centred on it.
func (d *Distribution) naiveTable(bins int) *Table {
	reach := float64(naiveReach * d.std)
	if t := centred(d.mean, reach, bins); d.keepsSign(t) {
		return t
	}
	end := math.Abs(d.mean) + reach
	if d.low < 0 && d.high > 0 {
		return centred(0, end, bins)
	}
	return centred(math.Copysign(end/2, d.mean), end/2, bins)
}

// linearTable returns multiples of a step up to the largest magnitude. Weights
// of both signs get as many negative codes as positive ones.
func (d *Distribution) linearTable(bins int) *Table {
	first, last := 0, bins-1
	switch {
	case d.low == 0 && d.high == 0:
		last = 0
	case d.high <= 0:
		first, last = -last, 0
	case d.low < 0:
		first, last = -last/2, last/2
	}
	step := max(-d.low, d.high) / float64(max(-first, last, 1))
	values := make([]float64, last-first+1)
	for i := range values {
		values[i] = float64(first+i) * step
	}
	return nearest(values)
}

// float16Table lists the float16 numbers that cover the weights. A tie goes to
// the even one.
func (d *Distribution) float16Table() *Table {
	f := fixedpoint.Format{Kind: fixedpoint.Float16}
	round := func(x float64, r fixedpoint.Rounding) float64 {
		y, _ := f.Quantize(x, fixedpoint.Mode{Rounding: r}, 0)
		return y + 0 // the sum turns -0 into 0
	}
	lowest, v := round(d.low, fixedpoint.Floor), 0-round(-d.high, fixedpoint.Floor)
	values := []float64{v}
	for v > lowest {
		v = round(v-f.Step(), fixedpoint.Floor)
		values = append(values, v)
	}
	slices.Reverse(values)
	t := nearest(values)
	for i, edge := range t.Edges {
		if round(edge, fixedpoint.Even) == values[i] {
			t.Edges[i] = math.Nextafter(edge, math.Inf(1))
		}
	}
	return t
}

// momentReaches remembers momentReach, which takes most of a second for the
// largest tables.
var momentReaches sync.Map

// momentReach returns the half-width, in deviations, of the narrowest interval
// whose equal bins keep the variance of a normal distribution. From 2^16 bins on
// it is the naive half-width, as in the paper.
func momentReach(bins int) float64 {
	switch {
	case bins <= 2:
		return 2
	case bins >= 1<<16:
		return naiveReach
	}
	if reach, ok := momentReaches.Load(bins); ok {
		return reach.(float64)
	}
	// An odd number of bins has a second root, which lies beyond this bracket.
	low, high := 2.0, 4.0
	if bins > 16 {
		high = 8
	}
	for range 48 {
		if middle := (low + high) / 2; binnedVariance(middle, bins) < 1 {
			low = middle
		} else {
			high = middle
		}
	}
	momentReaches.Store(bins, high)
	return high
}

// binnedVariance returns the variance of a standard normal variable after
// rounding to the centres of equal bins over ±reach. Passing the edge e raises
// the squared value by 2·e·step, which a share Φ(-e) does on each side.
func binnedVariance(reach float64, bins int) float64 {
	step := 2 * reach / float64(bins)
	var sum float64
	for halves := bins - 2; halves > 0; halves -= 2 {
		edge := float64(float64(halves) * step / 2)
		sum += float64(edge * exact.NormalCDF(-edge))
	}
	innermost := float64(1-bins%2) * step / 2
	return square(innermost) + float64(4*step*sum)
}
