package network

import (
	"cmp"
	"fmt"
	"slices"
	"sort"
	"strings"
)

// An idRange is the global ids of one population.
type idRange struct {
	first, end int64
	population int
}

// idRanges is sorted by first id.
type idRanges []idRange

// globalIDs numbers the neurons as NEST does: from 1, population after
// population, except where one states its FirstID.
func (n *Network) globalIDs() idRanges {
	ids := make(idRanges, len(n.Populations))
	next := int64(1)
	for i := range n.Populations {
		p := &n.Populations[i]
		if p.HasFirstID {
			next = p.FirstID
		}
		ids[i] = idRange{next, next + int64(p.Size), i}
		next = ids[i].end
	}
	slices.SortStableFunc(ids, func(a, b idRange) int { return cmp.Compare(a.first, b.first) })
	return ids
}

// find returns the population that has an id, or -1, and the neuron's index in it.
func (ids idRanges) find(id int64) (population int, neuron uint32) {
	i := sort.Search(len(ids), func(i int) bool { return ids[i].end > id })
	if i == len(ids) || id < ids[i].first {
		return -1, 0
	}
	return ids[i].population, uint32(id - ids[i].first)
}

// describe lists the first few ranges for a message.
func (ids idRanges) describe(n *Network) string {
	var parts []string
	for i, r := range ids {
		if i == 10 {
			parts = append(parts, "...")
			break
		}
		parts = append(parts, fmt.Sprintf("%s has %d to %d", n.Populations[r.population].Name, r.first, r.end-1))
	}
	return strings.Join(parts, ", ")
}
