package validate_test

import (
	"testing"

	"github.com/spikefit/spikefit/network/simtest"
	"github.com/spikefit/spikefit/validate"
)

func TestExplainRanksThePlantedFaultFirst(t *testing.T) {
	b := simtest.Must(validate.NewBaseline(balanced(2000), validate.Options{Seed: 1, Brief: true}))
	for _, c := range []struct {
		want     string
		settings []string
	}{
		{"weight table", []string{"weights.bins=2", "weights.table=naive"}},
		{"state precision", []string{"state.voltage=6"}},
		{"timing", []string{"core.queue=2"}},
		{"mismatch", []string{"mismatch.v_th=0.2"}},
	} {
		t.Run(c.want, func(t *testing.T) {
			causes := simtest.Must(b.Explain(t.Context(), chip("fpga", c.settings...)))
			if len(causes) < 4 || causes[0].Name != c.want || causes[0].Verdict != validate.Fail || causes[1].Verdict != validate.Pass {
				t.Errorf("want only %s to fail, and to come first:\n%+v", c.want, causes)
			}
		})
	}
}

func TestExplainSpikeBySpike(t *testing.T) {
	b := simtest.Must(validate.NewBaseline(nestCase(t, "recurrent"), validate.Options{}))
	if causes := simtest.Must(b.Explain(t.Context(), chip("ideal"))); len(causes) != 0 {
		t.Errorf("the ideal chip has the departures %+v", causes)
	}
	causes := simtest.Must(b.Explain(t.Context(), chip("ideal", "weights.table=moment", "weights.bins=1", "state.voltage=s16.40")))
	if first, last := causes[0], causes[len(causes)-1]; first.Name != "weight table" || first.Effect < 0.1 || !last.Identical || last.Effect != 0 {
		t.Errorf("want the weights first and a harmless cause last:\n%+v", causes)
	}
}
