package change

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/spikefit/spikefit/validate/internal/spikestat"
)

const steps = 4000

// A crowd is neurons that fire by chance in each step. All share a gain that
// changes every 40 steps, and neuron i has 1 + slope·(i/n - 1/2) times the mean rate.
type crowd struct {
	neurons             int
	rate, slope, shared float64
}

func (c crowd) run(random *rand.Rand) spikestat.Course {
	ids := make([]uint32, c.neurons)
	for i := range ids {
		ids[i] = uint32(i)
	}
	collector := spikestat.NewCollector(spikestat.Plan{StepMs: 1000, Observed: steps, Groups: [][]uint32{ids}, Courses: true})
	var gain float64
	var fired []uint32
	for step := range int64(steps) {
		if fired = fired[:0]; step%40 == 0 {
			gain = 1 + c.shared*(2*random.Float64()-1)
		}
		for _, id := range ids {
			if random.Float64() < gain*c.rate*(1+c.slope*(float64(id)/float64(c.neurons)-0.5)) {
				fired = append(fired, id)
			}
		}
		collector.Add(step+1, fired)
	}
	return collector.Finish().Courses[0]
}

// The truth of a rate is known. That of the others is their mean over the trials.
func TestIntervalsCoverKnownChanges(t *testing.T) {
	const trials = 150
	for name, c := range map[string][2]crowd{
		"equal and independent neurons": {{40, 0.01, 0, 0}, {40, 0.01, 0, 0}},
		"neurons that swing together":   {{40, 0.02, 1, 0.9}, {40, 0.022, 1, 0.9}},
		"a wider spread":                {{40, 0.02, 1, 0}, {40, 0.02, 1.4, 0}},
		"a few neurons":                 {{5, 0.05, 1.5, 0.3}, {5, 0.04, 1.5, 0.3}},
	} {
		random := rand.New(rand.NewPCG(1, 2))
		var estimates [Measures][]Estimate
		var truth [Measures]float64
		for range trials {
			golden, candidate := c[0].run(random), c[1].run(random)
			for m := range Measures {
				e := Paired(golden, candidate, m)
				estimates[m], truth[m] = append(estimates[m], e), truth[m]+math.Log(e.Ratio())/trials
			}
		}
		mean := func(c crowd) float64 { return c.rate * (1 - c.slope/2/float64(c.neurons)) }
		truth[Rate] = math.Log(mean(c[1]) / mean(c[0]))
		for m := range Measures {
			var covered, coveredByHalf float64
			for _, e := range estimates[m] {
				if low, high := e.Interval(0.05); low < math.Exp(truth[m]) && math.Exp(truth[m]) < high {
					covered++
				}
				if low, high := e.Interval(0.5); low < math.Exp(truth[m]) && math.Exp(truth[m]) < high {
					coveredByHalf++
				}
			}
			if covered < 0.89*trials || coveredByHalf < 0.38*trials || coveredByHalf > 0.64*trials {
				t.Errorf("%s, measure %d: of %d intervals, %.0f cover at 95%% and %.0f at 50%%", name, m, trials, covered, coveredByHalf)
			}
		}
	}
}

// Most neurons that have a CV have it from two intervals, which do not swing.
func TestTheCVOfSparseSpikesIsNotOverconfident(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	few, many := crowd{neurons: 20, rate: 0.0003}, crowd{neurons: 900, rate: 0.0002}
	if low, _ := Paired(few.run(random), few.run(random), CV).Interval(0.05); !math.IsNaN(low) {
		t.Errorf("a few neurons with three spikes give an interval from %v", low)
	}
	missed := 0
	for range 12 {
		if low, high := Paired(many.run(random), many.run(random), CV).Interval(0.05); low > 1 || high < 1 {
			missed++
		}
	}
	if missed > 2 {
		t.Errorf("%d of 12 intervals miss", missed)
	}
}

// counted returns a course of one neuron whose spikes do not swing.
func counted(spikes uint32) spikestat.Course {
	return spikestat.Course{Counts: []uint32{spikes}, CountSwings: make([]spikestat.Swing, 1), CVs: []float64{-1}, CVSwings: make([]spikestat.Swing, 1)}
}

func TestFewSpikesGetTheExactInterval(t *testing.T) {
	// Clopper and Pearson's bounds for 0 of n are 0 and 1 - 0.025^(1/n), and for 5 of 10 they are 0.1871 and 0.8129.
	for _, c := range []struct {
		golden, candidate uint32
		low, high         float64
	}{
		{100, 0, 0, math.Pow(0.025, -1.0/100) - 1},
		{0, 10, 1 / (math.Pow(0.025, -1.0/10) - 1), math.Inf(1)},
		{5, 5, 0.1871 / 0.8129, 0.8129 / 0.1871},
	} {
		low, high := Paired(counted(c.golden), counted(c.candidate), Rate).Interval(0.05)
		if math.Abs(low-c.low) > 1e-3 || high != c.high && math.Abs(high-c.high) > 1e-3 || math.IsNaN(low+high) {
			t.Errorf("%d against %d spikes: %v to %v, want %v to %v", c.candidate, c.golden, low, high, c.low, c.high)
		}
	}
	if low, high := Paired(counted(1000), counted(1000), Rate).Interval(0.05); low > 0.997 || high < 1.003 || high > 1.004 {
		t.Errorf("1,000 equal spikes give %v to %v, want about three spikes either way", low, high)
	}
}

func TestUnpairedIsStudentsPredictionInterval(t *testing.T) {
	seeds := []spikestat.Course{counted(9e5), counted(10e5), counted(11e5)}
	reach := 4.3027 * 0.1 * math.Sqrt(1+1.0/3) // Student's quantile for 2 degrees, and the relative deviation
	if low, high := Unpaired(seeds, counted(12e5), Rate).Interval(0.05); math.Abs(low-1.2/math.Exp(reach)) > 1e-4 || math.Abs(high-1.2*math.Exp(reach)) > 1e-4 {
		t.Errorf("got %v to %v", low, high)
	}
	if low, _ := Unpaired(seeds[:1], counted(12e5), Rate).Interval(0.05); !math.IsNaN(low) {
		t.Errorf("one seed gives an interval from %v", low)
	}
}

func TestASilentRecordingIsChanceIfSeedsFallSilentToo(t *testing.T) {
	fickle := []spikestat.Course{counted(0), counted(5000), counted(0), counted(4000), counted(6000)}
	steady := []spikestat.Course{counted(5000), counted(5050), counted(4950)}
	for _, spikes := range []uint32{0, 3, 100} {
		if _, high := Unpaired(fickle, counted(spikes), Rate).Interval(0.05); !(high > 1) {
			t.Errorf("%d spikes among fickle seeds: the ratio is at most %v, want 1 covered", spikes, high)
		}
		if _, high := Unpaired(steady, counted(spikes), Rate).Interval(0.05); !(high < 0.1) {
			t.Errorf("%d spikes among steady seeds: the ratio is up to %v, want a collapse", spikes, high)
		}
	}
}
