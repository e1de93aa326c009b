package rule

import (
	"flag"
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/spikefit/spikefit/internal/rng"
)

var trials = flag.Int("trials", 10000, "of the null model for each number of seeds")

// The null model's distribution functions are drawn at so many points, for
// samples of so many values.
const (
	points = 32
	values = 1000000
)

// bridge draws a Brownian bridge.
func bridge(s *rng.Stream) (b [points]float64) {
	s.Normals(b[:])
	for i := 1; i < points; i++ {
		b[i] += b[i-1]
	}
	for i := range b {
		b[i] = (b[i] - b[points-1]*float64(i+1)/points) / math.Sqrt(points)
	}
	return b
}

// nullTrial draws seeds+1 runs of the model in the package comment. For each size
// of the shared part, which shifts a normal distribution, it gives the seeds'
// mean distance and the distance of the last run from the first.
func nullTrial(s *rng.Stream, seeds int, shift *[points]float64, shares []float64, visit func(share int, mean, last float64)) {
	bridges, shared := make([][points]float64, seeds+1), make([]float64, seeds+1)
	for i := range bridges {
		bridges[i], shared[i] = bridge(s), s.Normal()
	}
	for k, share := range shares {
		distance := func(i, j int) (d float64) {
			for p := range points {
				if gap := math.Abs(bridges[i][p] - bridges[j][p] + share*(shared[i]-shared[j])*shift[p]); gap > d {
					d = gap
				}
			}
			return (d + overshoot*math.Sqrt(2.0/points)) / math.Sqrt(values) // adds what lies between the points
		}
		var sum float64
		for i := range seeds {
			for j := range i {
				sum += distance(i, j)
			}
		}
		visit(k, sum/float64(seeds*(seeds-1)/2), distance(0, seeds))
	}
}

// With -v and more -trials, this prints the figures in docs/validation.md.
func TestFalseAlarmsOfTheNullModel(t *testing.T) {
	var shift [points]float64
	for p := range points - 1 {
		shift[p] = math.Exp(-math.Pow(distuv.UnitNormal.Quantile(float64(p+1)/points), 2) / 2)
	}
	shares, scores := []float64{0, 0.5, 1, 1.5, 3, 20}, []int{3, 6, 24}
	for _, seeds := range []int{3, 5, 10} {
		var rules []Rule
		for _, n := range scores {
			rules = append(rules, New(n, seeds))
		}
		alarms, ratios := make([][6]float64, len(rules)), make([][6]float64, len(rules))
		stream := rng.New(uint64(seeds))
		for range *trials {
			nullTrial(&stream, seeds, &shift, shares, func(share int, mean, last float64) {
				for i, r := range rules {
					limit := r.Limit(Noise{mean, Sampling(values, 0)}, values, values)
					ratios[i][share] += limit / mean / float64(*trials)
					if last > limit {
						alarms[i][share]++
					}
				}
			})
		}
		for i, n := range scores {
			allowed, line := FalseAlarms/float64(n)*float64(*trials), ""
			for k, got := range alarms[i] {
				line += fmt.Sprintf("  %.1f%% (%.1fx)", 100*FalseAlarms*got/allowed, ratios[i][k])
				if got > allowed+3*math.Sqrt(allowed) {
					t.Errorf("%d seeds, %d scores, shared part %v: %v false alarms, and %.0f are allowed", seeds, n, shares[k], got, allowed)
				}
			}
			t.Logf("%d seeds, %d scores:%s", seeds, n, line)
			if last := alarms[i][len(shares)-1]; last < allowed/4 {
				t.Errorf("%d seeds, %d scores: only %v of %.0f false alarms, so the limit is needlessly wide", seeds, n, last, allowed)
			}
		}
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
