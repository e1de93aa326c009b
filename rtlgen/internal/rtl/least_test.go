package rtl_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/spikefit/spikefit/internal/sim/schedule"
	"github.com/spikefit/spikefit/internal/testenv"
	"github.com/spikefit/spikefit/network/simtest"
)

const oneModel = `
version: 1
dt: 0.1 ms
neuron: {model: %s}
populations: [{name: A, size: 2}]
projections: [{from: A, to: A, indegree: 1, weight: 1, delay: 0.1}]
`

// The manual has the least cycles of each built-in, with its default parameters.
func TestManualHasTheLeastCycles(t *testing.T) {
	manual := string(simtest.Must(os.ReadFile(testenv.Root(t, "docs", "verilog.md"))))
	for _, c := range []struct{ model, scheme string }{
		{"iaf_psc_exp", "exact"}, {"iaf_psc_exp", "held"}, {"iaf_psc_delta", "exact"}, {"iaf_psc_alpha", "exact"},
		{"izhikevich", "exact"}, {"iaf_cond_exp", "exact"}, {"aeif_cond_exp", "exact"},
	} {
		path := filepath.Join(t.TempDir(), "network.yaml")
		writeFile(t, path, fmt.Sprintf(oneModel, c.model))
		least := func(multipliers int, rounding string) int {
			img, _ := compile(t, path, 1, "fpga", "state.scheme="+c.scheme, "state.rounding="+rounding)
			return schedule.New(simtest.Must(img.Updates())[0].Circuit, multipliers).Least()
		}
		row := fmt.Sprintf("| `%s` | `%s` | %d | %d | %d | %d |", c.model, c.scheme,
			least(1, "nearest"), least(2, "nearest"), least(4, "nearest"), least(1, "stochastic"))
		if !strings.Contains(manual, row) {
			t.Errorf("docs/verilog.md lacks the row\n%s", row)
		}
	}
}
