package spikestat

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/stat"
)

// A swing is the slope of a measure, as each spike's weight moves from 1 along a wave.
func TestSwingsAreSlopesAlongTheWaves(t *testing.T) {
	const observed, nudge = 1000, 1e-6
	train := []int64{30, 55, 160, 180, 420, 470, 800, 990}
	course := collect(Plan{StepMs: 1, Observed: observed, Groups: [][]uint32{{0}}, Courses: true}, [][]int64{train}).Courses[0]
	for j := range Waves {
		var count float64
		var intervals, weights []float64
		for i, step := range train {
			wave := math.Sqrt2 * math.Cos(math.Pi*float64(j+1)*(float64(step)-0.5)/observed)
			if count += wave; i > 0 {
				intervals, weights = append(intervals, float64(step-train[i-1])), append(weights, 1+nudge*wave)
			}
		}
		mean, std := stat.PopMeanStdDev(intervals, weights)
		cv := (std/mean - course.CVs[0]) / nudge
		if got := course.CountSwings[0][j]; math.Abs(float64(got)-count) > 1e-4 {
			t.Errorf("wave %d: the count swings by %v, want %v", j+1, got, count)
		}
		if got := course.CVSwings[0][j]; math.Abs(float64(got)-cv) > 1e-4 {
			t.Errorf("wave %d: the CV swings by %v, want %v", j+1, got, cv)
		}
	}
}
