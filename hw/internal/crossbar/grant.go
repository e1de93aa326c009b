package crossbar

import (
	"cmp"
	"slices"

	"github.com/spikefit/spikefit/hw/internal/mapping"
	"github.com/spikefit/spikefit/internal/rng"
)

// This file shares out the rows of arrays that are too small. Each further row
// of a strand holds no more synapses than the one before, so taking the fullest
// rows and drivers first places as many synapses as can be placed.

// An offer is one row that a strand asks for.
type offer struct {
	core, strand int32
	synapses     int32 // that the row would hold
}

// offerRows asks for the rows of a bus's next strand, whose neurons have the
// given numbers of synapses.
func (x *mapper) offerRows(b *bus, core int32, counts []int32, rows int) {
	first, width := len(b.offers), int32(x.spec.width())
	for range rows {
		b.offers = append(b.offers, offer{core: core, strand: int32(len(b.strands))})
	}
	for _, n := range counts {
		for row := first; n > 0; row, n = row+1, n-width {
			b.offers[row].synapses += min(n, width)
		}
	}
}

// bestOffers returns the offers of a bus by core, the fullest first, and no more
// for a core than a chain of drivers can feed.
func (x *mapper) bestOffers(b *bus) []offer {
	slices.SortFunc(b.offers, func(p, q offer) int {
		return cmp.Or(cmp.Compare(p.core, q.core), cmp.Compare(q.synapses, p.synapses), cmp.Compare(p.strand, q.strand))
	})
	best, most := b.offers[:0], x.spec.Chain*x.spec.driverRows()
	for _, o := range b.offers {
		if full := most > 0 && len(best) >= most && best[len(best)-most].core == o.core; !full {
			best = append(best, o)
		}
	}
	return slices.Clone(best)
}

// A bid asks for one driver, to feed a run of a bus's offers.
type bid struct {
	bus, first, rows int32
	lot              uint32 // decides between equal bids of different buses
	synapses         int64
}

// bids returns the bids for each core's drivers.
func (x *mapper) bids() [][]bid {
	bids := make([][]bid, len(x.Img.Cores))
	for n := range x.buses {
		for i, o := range x.buses[n].offers {
			list := bids[o.core]
			if last := len(list) - 1; last < 0 || list[last].bus != int32(n) || int(list[last].rows) == x.spec.driverRows() {
				lot := uint32(rng.Key(x.Img.Seed, rng.Placement, mapping.OfRoute, uint64(n), uint64(o.core)))
				list = append(list, bid{bus: int32(n), first: int32(i), lot: lot})
			}
			list[len(list)-1].rows++
			list[len(list)-1].synapses += int64(o.synapses)
			bids[o.core] = list
		}
	}
	return bids
}

// grantRows gives each lane's drivers to the highest bids.
func (x *mapper) grantRows() {
	for _, bids := range x.bids() {
		slices.SortFunc(bids, func(p, q bid) int {
			return cmp.Or(cmp.Compare(q.synapses, p.synapses), cmp.Compare(p.lot, q.lot), cmp.Compare(p.bus, q.bus), cmp.Compare(p.first, q.first))
		})
		taken := make([]int, x.spec.lanes())
		for _, bid := range bids {
			lane, b := int(bid.bus)%len(taken), &x.buses[bid.bus]
			if taken[lane]++; x.spec.Rows > 0 && taken[lane] > x.spec.drivers() {
				continue
			}
			for _, o := range b.offers[bid.first:][:bid.rows] {
				s := &b.strands[o.strand]
				s.rows, s.synapses = s.rows+1, s.synapses+o.synapses
			}
		}
	}
	for n := range x.buses {
		x.buses[n].offers = nil
	}
}

// placed returns the synapses of each class that have rows.
func (x *mapper) placed() []int64 {
	placed := make([]int64, len(x.Weights.Classes))
	x.strands(func(_ *bus, s *strand) { placed[s.class] += int64(s.synapses) * x.standsFor(s.core) })
	return placed
}

// countLost records the losses, given what was placed of each class, and raises
// the weights to make up for them if the chip asks for that.
func (x *mapper) countLost(placed []int64) {
	var all, lost int64
	for i := range x.Weights.Classes {
		class := &x.Weights.Classes[i]
		x.Losses[i/2].LostSynapses += class.Count - placed[i]
		all, lost = all+class.Count, lost+class.Count-placed[i]
		if x.spec.Compensate && placed[i] > 0 {
			class.Boost = float64(class.Count-placed[i]) / float64(placed[i])
			class.Largest = class.Raised(class.Largest)
		}
	}
	if lost == 0 {
		return
	}
	remedy := "raise crossbar.circuits or crossbar.rows"
	if x.spec.Chain > 0 {
		remedy = "raise crossbar.circuits, crossbar.rows or crossbar.chain"
	}
	x.Warn("%d of %d synapses (%.3g%%) are lost in all; %s", lost, all, 100*float64(lost)/float64(all), remedy)
}
