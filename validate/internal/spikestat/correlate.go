package spikestat

import "math"

// A correlator sums the binned spike counts of some neurons and their products.
// A bin costs the square of the number of neurons that fired in it.
type correlator struct {
	open     []uint32 // counts in the open bin, by slot
	active   []int    // the slots whose open count is not 0
	sums     []uint64
	products []uint64 // the lower triangle with its diagonal
}

func newCorrelator(slots int) correlator {
	return correlator{
		open:     make([]uint32, slots),
		sums:     make([]uint64, slots),
		products: make([]uint64, triangle(slots, 0)),
	}
}

// triangle returns the place of row i and column j <= i in a lower triangle.
func triangle(i, j int) int { return i*(i+1)/2 + j }

func (c *correlator) add(slot int) {
	if c.open[slot] == 0 {
		c.active = append(c.active, slot)
	}
	c.open[slot]++
}

func (c *correlator) closeBin() {
	for k, i := range c.active {
		n := uint64(c.open[i])
		c.sums[i] += n
		for _, j := range c.active[k:] {
			c.products[triangle(max(i, j), min(i, j))] += n * uint64(c.open[j])
		}
		c.open[i] = 0
	}
	c.active = c.active[:0]
}

// coefficients returns the correlation of each pair over so many closed bins.
// A neuron whose count never varies, as a silent one, is in no pair.
func (c *correlator) coefficients(bins int64) []float64 {
	covariance := func(i, j int) float64 { // times bins², which makes it whole
		return float64(float64(bins)*float64(c.products[triangle(i, j)])) -
			float64(float64(c.sums[i])*float64(c.sums[j]))
	}
	variances := make([]float64, len(c.sums))
	values := make([]float64, 0, len(c.products))
	for i := range variances {
		variances[i] = covariance(i, i)
		for j := range i {
			if variances[i] > 0 && variances[j] > 0 {
				values = append(values, covariance(i, j)/math.Sqrt(variances[i]*variances[j]))
			}
		}
	}
	return values
}
