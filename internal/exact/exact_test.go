package exact

import (
	"math"
	"testing"
)

func TestAgreesWithPackageMath(t *testing.T) {
	cdf := func(x float64) float64 { return math.Erfc(-x/math.Sqrt2) / 2 }
	pdf := func(x float64) float64 { return math.Exp(-x*x/2) / math.Sqrt(2*math.Pi) }
	for _, c := range []struct {
		name                string
		got, want           func(float64) float64
		from, to, tolerance float64
	}{
		{"Exp", Exp, math.Exp, -700, 700, 1e-15},
		{"Expm1", Expm1, math.Expm1, -50, 50, 1e-15},
		{"Expm1 near 0", Expm1, math.Expm1, -1e-9, 1e-9, 1e-15},
		{"Log", Log, math.Log, 1e-300, 1e3, 1e-15},
		{"Log near 1", Log, math.Log, 0.5, 1.5, 1e-15},
		{"Log1p", Log1p, math.Log1p, -0.99, 3, 1e-15},
		{"Log1p near 0", Log1p, math.Log1p, -1e-9, 1e-9, 1e-15},
		{"NormalCDF", NormalCDF, cdf, -3, 9, 5e-15},
		// In the tails it is the rounding of the reference's argument that limits the match.
		{"NormalCDF tail", NormalCDF, cdf, -37, -3, 1e-12},
		{"NormalPDF", NormalPDF, pdf, -8, 8, 1e-14},
	} {
		for i := range 10_001 {
			x := c.from + (c.to-c.from)*float64(i)/10_000
			if got, want := c.got(x), c.want(x); !(math.Abs(got-want) <= c.tolerance*math.Abs(want)) {
				t.Errorf("%s: at %v got %v, want %v", c.name, x, got, want)
				break
			}
		}
	}
}

func TestLimits(t *testing.T) {
	inf := math.Inf(1)
	for i, c := range [][2]float64{
		{Exp(0), 1}, {Exp(inf), inf}, {Exp(-inf), 0}, {Expm1(0), 0}, {Expm1(-inf), -1},
		{Log(1), 0}, {Log(0), -inf}, {Log(inf), inf}, {Log1p(-1), -inf},
		{NormalCDF(0), 0.5}, {NormalCDF(inf), 1}, {NormalCDF(-inf), 0}, {NormalPDF(inf), 0},
	} {
		if c[0] != c[1] {
			t.Errorf("case %d: got %v, want %v", i, c[0], c[1])
		}
	}
	for _, f := range []func(float64) float64{Exp, Expm1, Log, Log1p, NormalCDF, NormalPDF} {
		if got := f(math.NaN()); !math.IsNaN(got) {
			t.Errorf("NaN gave %v", got)
		}
	}
}
