package validate_test

import (
	"slices"
	"testing"

	"github.com/spikefit/spikefit/internal/testenv"
	"github.com/spikefit/spikefit/network/simtest"
	"github.com/spikefit/spikefit/validate"
)

func TestDiagnosisNamesThePlantedPartsAndItsCuresPass(t *testing.T) {
	b := simtest.Must(validate.NewBaseline(balanced(1000), validate.Options{Seed: 1, Brief: true}))
	for i, c := range []struct {
		preset, settings string
		want             []string
	}{
		{"fpga", "state.voltage=6,mismatch.v_th=0.2", []string{"the step of state.voltage", "mismatch.v_th"}},
		{"fpga", "state.current=u13.-7", []string{"the step of state.current"}},
		{"fpga", "state.current=u8.8", []string{"the range of state.current"}},
		{"fpga", "state.coefficient_bits=4", []string{"state.coefficient_bits"}},
		{"fpga", "weights.table=naive,weights.bins=2", []string{"the few values of a weight"}},
		{"fpga", "weights.entry=3", []string{"the step of stored weights"}},
		{"ideal", "ring.format=5", []string{"the step of stored weights"}},
		{"fpga", "core.queue=2", []string{"the time and the room for spikes"}},
		{"fpga-crossbar", "crossbar.rows=30", []string{"the rows of the crossbar"}},
	} {
		t.Run(c.settings, func(t *testing.T) {
			if i > 0 {
				testenv.Slow(t)
			}
			broken := chip(c.preset, c.settings)
			r := simtest.Must(b.Compare(t.Context(), broken))
			expect(t, r, validate.Fail, "")
			timing := simtest.Must(b.CureTiming(t.Context(), broken, r.Chip))
			d := simtest.Must(b.Diagnose(t.Context(), broken, simtest.Must(b.Explain(t.Context(), broken)), timing))
			var parts []string
			for _, culprit := range d.Culprits {
				parts = append(parts, culprit.Part)
			}
			if !slices.Equal(parts, c.want) || len(d.Cures) == 0 {
				t.Errorf("got %+v, want a cure of %q", d, c.want)
			}
			for _, cure := range d.Cures {
				expect(t, simtest.Must(b.Compare(t.Context(), simtest.Must(broken.With(cure.Settings...)))), validate.Pass, "")
			}
		})
	}
}
