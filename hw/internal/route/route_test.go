package route_test

import (
	"math"
	"testing"

	"github.com/spikefit/spikefit/hw/internal/hwtest"
	"github.com/spikefit/spikefit/network/simtest"
)

// Every packet has to reach each chip by a shortest path.
func TestRoutesAreShortestPaths(t *testing.T) {
	img := hwtest.MapOnto(t, hwtest.Tangled(), "spinnaker1", "core.neurons=4", "chips.cores=2")
	torus := img.Torus
	distance := func(a, b int) int {
		least := math.MaxInt
		for _, dx := range []int{-torus.Width, 0, torus.Width} {
			for _, dy := range []int{-torus.Height, 0, torus.Height} {
				x, y := b%torus.Width-a%torus.Width+dx, b/torus.Width-a/torus.Width+dy
				least = min(least, max(x, y, 0)-min(x, y, 0))
			}
		}
		return least
	}
	for origin := range 18 { // the chips of the first population, which reaches all 23 neuron cores
		depth, cores := map[int]int{}, 0
		for _, hop := range simtest.Must(img.Trace(origin, 0, func(_, slot int) { cores += 1 - slot })) {
			if depth[hop.To] = depth[hop.From] + 1; depth[hop.To] != distance(origin, hop.To) {
				t.Fatalf("node %d is %d hops from node %d, want %d", hop.To, depth[hop.To], origin, distance(origin, hop.To))
			}
		}
		if cores != 23 {
			t.Errorf("packets from node %d reach %d neuron cores, want 23", origin, cores)
		}
	}
}
