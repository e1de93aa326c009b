package rule

import (
	"flag"
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/spikefit/spikefit/internal/rng"
)

var trials = flag.Int("trials", 5000, "of the null model for each case")

// The null model's distribution functions are those of a normal variable, drawn at
// so many quantiles, for samples of so many values.
const (
	points = 32
	values = 1000000
)

// A curve is a run's deviation from the ensemble, in units of 1/sqrt(values).
type curve [points]float64

// shift and widening are the deviations that a change of mean and of width give,
// each with a peak of 1.
var shift, widening = func() (shift, widening curve) {
	for p := range points - 1 {
		x := distuv.UnitNormal.Quantile(float64(p+1) / points)
		shift[p], widening[p] = math.Exp(-x*x/2), x*math.Exp((1-x*x)/2)
	}
	return shift, widening
}()

// bridge draws a Brownian bridge.
func bridge(s *rng.Stream) (b curve) {
	s.Normals(b[:])
	for i := 1; i < points; i++ {
		b[i] += b[i-1]
	}
	for i := range b {
		b[i] = (b[i] - b[points-1]*float64(i+1)/points) / math.Sqrt(points)
	}
	return b
}

// align removes the shift that accounts for a curve's change of the mean.
func (c curve) align() curve {
	var mean float64
	for p := range points - 1 {
		mean += c[p] / shift[p] / (points - 1)
	}
	floats.AddScaled(c[:], -mean, shift[:])
	return c
}

func distance(a, b *curve) (d float64) {
	for p := range points {
		if gap := math.Abs(a[p] - b[p]); gap > d {
			d = gap
		}
	}
	return (d + overshoot*math.Sqrt(2.0/points)) / math.Sqrt(values) // adds what lies between the points
}

// distances returns the mean over all pairs but those of the last run, and the
// distance of that run from the first.
func distances(runs []curve) (mean, last float64) {
	seeds := len(runs) - 1
	for i := range seeds {
		for j := range i {
			mean += distance(&runs[i], &runs[j]) / float64(seeds*(seeds-1)/2)
		}
	}
	return mean, distance(&runs[0], &runs[seeds])
}

// falseAlarms draws from the model in the package comment, with shared parts of
// these deviations. For each rule it returns the number of trials that fail, and
// the mean limit in units of the seeds' mean distance.
func falseAlarms(rules []Rule, seeds int, shifted, widened float64) (alarms, ratios []float64) {
	alarms, ratios = make([]float64, len(rules)), make([]float64, len(rules))
	runs, shapes, stream := make([]curve, seeds+1), make([]curve, seeds+1), rng.New(uint64(seeds))
	for range *trials {
		for i := range runs {
			runs[i] = bridge(&stream)
			floats.AddScaled(runs[i][:], shifted*stream.Normal(), shift[:])
			floats.AddScaled(runs[i][:], widened*stream.Normal(), widening[:])
			shapes[i] = runs[i].align()
		}
		mean, ks := distances(runs)
		shapeMean, shapeKS := distances(shapes)
		noise := Noise{mean, shapeMean, Sampling(values, 0)}
		for i, r := range rules {
			limit := r.Limit(noise, values, values)
			ratios[i] += limit / mean / float64(*trials)
			if ks > limit || min(ks, shapeKS) > r.ShapeLimit(noise, values, values) {
				alarms[i]++
			}
		}
	}
	return alarms, ratios
}

// With -v and more -trials, this prints the figures in docs/validation.md.
func TestFalseAlarmsOfTheNullModel(t *testing.T) {
	scores := []int{3, 6, 24}
	for _, seeds := range []int{3, 5, 10} {
		rules := []Rule{New(scores[0], seeds), New(scores[1], seeds), New(scores[2], seeds)}
		for _, shared := range [][2]float64{{0, 0}, {1.5, 0}, {20, 0}, {0, 1.5}, {0, 20}, {1.5, 1.5}, {20, 1.5}} {
			alarms, ratios := falseAlarms(rules, seeds, shared[0], shared[1])
			line := fmt.Sprintf("%d seeds, shift %g, width %g:", seeds, shared[0], shared[1])
			for i, n := range scores {
				allowed := FalseAlarms / float64(n) * float64(*trials)
				line += fmt.Sprintf("  %d scores %.1f%% (%.1fx)", n, 100*FalseAlarms*alarms[i]/allowed, ratios[i])
				if alarms[i] > allowed+3*math.Sqrt(allowed) {
					t.Errorf("%s: %v false alarms, and %.0f are allowed", line, alarms[i], allowed)
				}
				if shared[0] == 20 && n == 3 && alarms[i] < allowed/3 {
					t.Errorf("%s: only %v of %.0f false alarms, so the limit is needlessly wide", line, alarms[i], allowed)
				}
			}
			t.Log(line)
		}
	}
}

func TestMeanDistancesOfSampling(t *testing.T) {
	const pairs = 20000
	var plain, shape float64
	for stream, i := rng.New(1), 0; i < pairs; i++ {
		a, b := bridge(&stream), bridge(&stream)
		plain += distance(&a, &b) / pairs
		shape += distance(new(a.align()), new(b.align())) / pairs
	}
	if want := Sampling(values, 0); math.Abs(plain/want-1) > 0.01 || math.Abs(shape/want-aligned) > 0.01 {
		t.Errorf("%v and, aligned, %v of the expected distance", plain/want, shape/want)
	}
}

func TestLimit(t *testing.T) {
	// One score with known noise is the textbook test, whose critical value is 1.358.
	if got := Known(1).Limit(Noise{}, 200, 200); math.Abs(got-0.1358) > 1e-4 {
		t.Errorf("without shared noise: %v, want 0.1358", got)
	}
	if got := New(24, 5).Limit(Noise{Mean: 0.5}, 1000, 1000); got != 1 {
		t.Errorf("with much noise: %v, want 1", got)
	}
	noise := Noise{Mean: 0.02, Sampling: 0.01}
	if few, many, known := New(24, 5).Limit(noise, 4000, 4000), New(24, 1000).Limit(noise, 4000, 4000), Known(24).Limit(noise, 4000, 4000); few <= many || many < known || many > 1.01*known {
		t.Errorf("limits of %v with 5 seeds and %v with 1000 do not fall to %v", few, many, known)
	}
}

func TestOutlier(t *testing.T) {
	for _, c := range []struct {
		name  string
		count int64
		seeds []int64
		want  bool
	}{
		{"silence", 0, []int64{95, 100, 104, 110, 90}, true},
		{"within the scatter", 125, []int64{95, 100, 104, 110, 90}, false},
		{"equal seeds still allow counting noise", 110, []int64{100, 100, 100, 100, 100}, false},
		{"wild seeds", 0, []int64{10, 400, 90, 30, 200}, false},
	} {
		if got := New(6, 5).Outlier(c.count, c.seeds); got != c.want {
			t.Errorf("%s: %v", c.name, got)
		}
	}
}
