package rows_test

import (
	"slices"
	"testing"

	"github.com/spikefit/spikefit/hw/internal/hwtest"
	"github.com/spikefit/spikefit/network"
	"github.com/spikefit/spikefit/network/simtest"
)

// A padded row is presented from compact storage. Its words must be those that
// SpiNNaker's layout gives by hand, and must decode alike once they are stored.
func TestPaddedRows(t *testing.T) {
	img := hwtest.MapOnto(t, simtest.Probe(3, 2, []network.Connection{
		{Source: 0, Target: 2, Weight: 125, Delay: 1.6}, {Source: 0, Target: 1, Weight: -250, Delay: 0.3}, {Source: 1, Weight: 500, Delay: 0.1},
	}), "spinnaker1")
	m, before := img.Cores[0].Memory("synapses"), hwtest.StoredWires(t, img)
	want := []uint64{0, 2, 0, 4096<<16 | 0<<9 | 2, 8192<<16 | 3<<9 | 1<<8 | 1, 0, 1, 0, 16384<<16 | 1<<9, 0, 0, 0}
	got := make([]uint64, m.Depth)
	for addr := range got {
		m.Word(addr, got[addr:addr+1])
	}
	if m.Width != 32 || !slices.Equal(got, want) || m.Used != 3 || m.Headers != 6 {
		t.Errorf("%d-bit words %x, want %x", m.Width, got, want)
	}
	m.SetWord(11, []uint64{1}) // padding, but it makes the memory store every word
	if after := hwtest.StoredWires(t, img); !slices.Equal(after, before) {
		t.Errorf("stored words decode to %v, want %v", after, before)
	}
}
