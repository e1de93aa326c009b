package lut

import (
	"math"
	"slices"

	"github.com/spikefit/spikefit/internal/exact"
	"github.com/spikefit/spikefit/internal/ints"
)

// An Effect says what a table does to a distribution.
type Effect struct {
	OriginalMean, OriginalStd float64   // of the weights
	Mean, Std                 float64   // of the values that they get
	RMSError                  float64   // root mean square of value minus weight
	Zeroed                    float64   // share of the weights that were not zero and become zero
	Shares                    []float64 // share of the weights that get each value
}

// Effect returns the effect of replacing each weight by a value of t, chosen by
// [Table.Index] or, in expectation, by [Table.IndexStochastic].
func (d *Distribution) Effect(t *Table, stochastic bool) Effect {
	e := Effect{Shares: make([]float64, len(t.Values))}
	var total, offset, spread, squaredError float64
	d.eachPiece(t, func(mass, w, variance float64) {
		total += mass
		offset += mass * (w - d.mean)
		spread += mass * (square(w-d.mean) + variance)
		i, up := t.Index(w), 0.0
		if stochastic {
			i, up = t.around(w)
		}
		if up > 0 { // the error vanishes at both values, so the piece's width lowers it
			variance = -variance
		}
		for j, p := range [2]float64{mass * (1 - up), mass * up} {
			if p > 0 {
				e.Shares[i+j] += p
				squaredError += p * (square(t.Values[i+j]-w) + variance)
				e.Zeroed += p * float64(ints.OneIf(t.Values[i+j] == 0 && w != 0))
			}
		}
	})
	e.OriginalMean = d.mean + offset/total
	e.OriginalStd = math.Sqrt(max(spread/total-square(offset/total), 0))
	e.RMSError = math.Sqrt(max(squaredError/total, 0))
	e.Zeroed /= total
	middle := t.Values[t.Index(d.mean)] // summing offsets keeps a lone value exact
	for i, v := range t.Values {
		e.Shares[i] /= total
		e.Mean += e.Shares[i] * (v - middle)
	}
	e.Mean += middle
	for i, v := range t.Values {
		e.Std += e.Shares[i] * square(v-e.Mean)
	}
	e.Std = math.Sqrt(e.Std)
	return e
}

// eachPiece visits the mass, mean and variance of pieces of the distribution
// that hold no value or edge of t inside them.
func (d *Distribution) eachPiece(t *Table, visit func(mass, mean, variance float64)) {
	if !d.normal {
		weights, mass := d.points()
		for i, w := range weights {
			visit(massAt(mass, i), w, 0)
		}
		return
	}
	const far = 40 // deviations beyond which the density is zero
	cuts := slices.Concat(t.Values, t.Edges, []float64{0, d.mean, math.Inf(1)})
	slices.Sort(cuts)
	a := float64(-far)
	for _, cut := range cuts {
		b := min(max((cut-d.mean)/d.std, -far), far)
		// Each half is integrated in its own tail, where Φ is accurate.
		if mass := math.Abs(exact.NormalCDF(-math.Abs(b)) - exact.NormalCDF(-math.Abs(a))); mass > 0 {
			pa, pb := exact.NormalPDF(a), exact.NormalPDF(b)
			z := min(max((pa-pb)/mass, a), b)
			variance := min(max(1+(a*pa-b*pb)/mass-z*z, 0), (z-a)*(b-z))
			if w := d.mean + z*d.std; clip(w, d.mean) == w {
				visit(mass, w, variance*square(d.std))
			} else {
				visit(mass, 0, 0)
			}
		}
		a = b
	}
}
