package hw_test

import (
	"strings"
	"testing"

	"github.com/spikefit/spikefit/hw"
	"github.com/spikefit/spikefit/hw/internal/hwtest"
	"github.com/spikefit/spikefit/network"
)

// The fields of synapses are left to the contract of the kinds.
func TestCheckRefusesAMisspeltField(t *testing.T) {
	net := hwtest.Tangled()
	net.Populations[0].Poisson = network.Poisson{Rate: 1000, Weight: 50}
	img := hwtest.MapOnto(t, net, "spinnaker1")
	first, last := &img.Cores[0], &img.Cores[len(img.Cores)-1]
	for _, m := range []*hw.Memory{first.Memory("drive"), first.Memory("poisson"), first.Memory("blocks"), last.Memory("stages"), img.Routers[0]} {
		for i, f := range m.Fields {
			m.Fields[i].Name += "x"
			if err := img.Check(); err == nil || !strings.Contains(err.Error(), "field "+f.Name) {
				t.Errorf("%s.%s: got %v, want an error that names the field", m.Name, f.Name, err)
			}
			m.Fields[i] = f
		}
	}
}
