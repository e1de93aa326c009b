// Package rule says how large a Kolmogorov-Smirnov distance chance can give.
//
// In its model a run's distribution function differs from the ensemble's by two
// Gaussian parts. Sampling finitely many neurons gives a Brownian bridge, whose
// size is known. All that the neurons share (the wiring, fluctuations of the
// whole network, the neurons that pairs have in common) gives a part whose size
// only the seeds can tell. That part is taken to have one degree of freedom,
// which has the heaviest tail. docs/validation.md has the derivation.
package rule

import (
	"math"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
)

const (
	// FalseAlarms is the most that chance may fail, over all scores together.
	FalseAlarms = 0.05
	// MinSeeds is the fewest golden runs that give a limit.
	MinSeeds = 3

	// kolmogorovMean is the mean of the largest magnitude of a Brownian bridge,
	// sqrt(π/2)·ln 2.
	kolmogorovMean = 0.8687311606361592
	// overshoot, -ζ(1/2)/sqrt(2π), is by how much the maximum of a Brownian path
	// falls when it is seen only at unit intervals, as ties make it.
	overshoot = 0.5826
	// aligned is what remains of that mean for normal samples once their means are
	// made equal.
	aligned = 0.77
	// margin, divided by the degrees of freedom, is the share of the sampling
	// noise that is not relied on, since a shared part can hide in the scatter of
	// a few seeds. It is one standard error of their mean distance at five seeds.
	margin = 0.6
)

// Noise describes the distances between golden seeds for one score.
type Noise struct {
	Mean     float64 // over all pairs of seeds
	Shape    float64 // the same, with the means of their values aligned
	Sampling float64 // what [Sampling] explains of Mean, or 0 if that is not known
}

// Sampling returns the mean distance of two independent samples of n values,
// the commonest of which has the share tie.
func Sampling(n, tie float64) float64 {
	return (kolmogorovMean - float64(overshoot*math.Sqrt(tie))) * math.Sqrt(2/n)
}

// A Rule gives the limits of one comparison.
type Rule struct {
	bridge  float64 // quantile of the sampling part, in units of sqrt(1/n + 1/m)
	shared  float64 // quantile of the shared part, in units of its mean
	student float64 // quantile of a run's deviation from the seeds' mean, in their standard deviations
	trusted float64 // share of Noise.Sampling that is relied on
}

// New returns the rule for so many scores and at least MinSeeds seeds.
func New(scores, seeds int) Rule {
	r, k := Known(scores), float64(seeds)
	// The candidate's deviation from the seeds' mean follows Student's law. The
	// first seed's own deviation is part of the measured scatter, and so does not.
	t := distuv.StudentsT{Sigma: 1, Nu: k - 1}.Quantile(1 - tail(scores))
	z := distuv.UnitNormal.Quantile(1 - tail(scores))
	r.student = t * math.Sqrt(1+1/k)
	r.shared = math.Sqrt(math.Pi / 4 * (float64(r.student*r.student) + float64(z*z*(1-1/k))))
	r.trusted = 1 - margin/(k-1)
	return r
}

// Known returns the rule that would hold if the noise were known exactly, which
// is that of infinitely many seeds.
func Known(scores int) Rule {
	z := distuv.UnitNormal.Quantile(1 - tail(scores))
	return Rule{
		student: z,
		bridge:  math.Sqrt(-math.Log(tail(scores)) / 2),
		shared:  math.Sqrt(math.Pi/2) * z,
		trusted: 1,
	}
}

// tail shares the false alarms out over the scores and their two directions.
// Bonferroni's bound holds however the scores depend on each other.
func tail(scores int) float64 { return FalseAlarms / float64(scores) / 2 }

// Limit returns the largest distance between samples of n and m values that
// passes. It is at most 1, and is rounded to six decimals so that it is the same
// on every CPU.
func (r Rule) Limit(noise Noise, n, m int) float64 {
	sampling := r.bridge * math.Sqrt(1/float64(n)+1/float64(m))
	shared := r.shared * max(0, noise.Mean-float64(r.trusted*noise.Sampling))
	return min(1, math.Round((float64(sampling)+float64(shared))*1e6)/1e6)
}

// ShapeLimit returns the limit for a distance that remains when the two samples'
// means are aligned. Seeds differ mostly by a shift, which must not excuse a change
// of width. It is never below the seeds' own mean distance.
func (r Rule) ShapeLimit(noise Noise, n, m int) float64 {
	return max(noise.Mean, r.Limit(Noise{Mean: noise.Shape, Sampling: aligned * noise.Sampling}, n, m))
}

// Outlier reports whether a spike count is beyond the prediction interval of the
// seeds' counts. It works on square roots, which are nearer to normal, and takes
// their deviation to be at least that of Poisson counts.
func (r Rule) Outlier(count int64, seeds []int64) bool {
	const poisson = 0.5
	roots := make([]float64, len(seeds))
	for i, n := range seeds {
		roots[i] = math.Sqrt(float64(n))
	}
	mean, std := stat.MeanStdDev(roots, nil)
	return math.Abs(math.Sqrt(float64(count))-mean) > r.student*max(std, poisson)
}
