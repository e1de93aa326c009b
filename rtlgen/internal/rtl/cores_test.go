package rtl

import (
	"errors"
	"testing"

	"github.com/spikefit/spikefit/hw"
	"github.com/spikefit/spikefit/network"
	"github.com/spikefit/spikefit/network/simtest"
)

func TestAKindWithoutVerilogIsRefused(t *testing.T) {
	inst := simtest.Must(simtest.Probe(1, 1, []network.Connection{{Weight: 100, Delay: 1}}).Instance(1))
	img := simtest.Must(hw.Compile(t.Context(), inst, simtest.Must(hw.Load("fpga")), hw.Options{}))
	img.Chip.Core.Kind = "other"
	if e, ok := errors.AsType[*UnsupportedError](Check(img)); !ok || e.Key != "core.kind" {
		t.Errorf("got %v, want an error at core.kind", e)
	}
}
