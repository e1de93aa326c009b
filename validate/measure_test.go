package validate

import (
	"testing"

	"github.com/spikefit/spikefit/validate/internal/change"
	"github.com/spikefit/spikefit/validate/internal/spikestat"
)

func TestAChangeAmongManyTakesMoreToBeReal(t *testing.T) {
	// The counts are three deviations apart. Student's quantile for 12 degrees is
	// 2.2 for one change, and 3.9 for one of 24.
	golden := spikestat.Course{Counts: []uint32{10_000}, CountSwings: make([]spikestat.Swing, 1)}
	chip := spikestat.Course{Counts: []uint32{10_300}, CountSwings: make([]spikestat.Swing, 1)}
	for j := range spikestat.Waves {
		chip.CountSwings[0][j] = 100
	}
	for changes, want := range map[int]bool{1: true, 24: false} {
		var c Change
		if c.bound(change.Paired(golden, chip, change.Rate), changes); c.Real != want || c.Low < 0.8 || c.Low > 0.9 {
			t.Errorf("as one of %d: %+v, want an interval from 0.84%% and real: %t", changes, c, want)
		}
	}
}
