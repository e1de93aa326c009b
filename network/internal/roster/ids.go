package roster

import (
	"fmt"
	"sort"
	"strings"
)

// A Range is the global ids of one population, from First up to but without End.
type Range struct {
	First, End int64
	Population int
	Name       string
}

// IDs is the ranges of all populations, sorted by their first ids.
type IDs []Range

// Find returns the population that has an id, or -1, and the neuron's index in it.
func (ids IDs) Find(id int64) (population int, neuron uint32) {
	i := sort.Search(len(ids), func(i int) bool { return ids[i].End > id })
	if i == len(ids) || id < ids[i].First {
		return -1, 0
	}
	return ids[i].Population, uint32(id - ids[i].First)
}

// String lists the first few ranges for a message.
func (ids IDs) String() string {
	var parts []string
	for i, r := range ids {
		if i == 10 {
			parts = append(parts, "...")
			break
		}
		parts = append(parts, fmt.Sprintf("%s has %d to %d", r.Name, r.First, r.End-1))
	}
	return strings.Join(parts, ", ")
}
