// Package roster finds the neurons that a table speaks of: by a population's name and
// an index, by a name or a long id of their own, or by NEST's global ids.
package roster

import (
	"maps"
	"slices"
	"strings"

	"github.com/spikefit/spikefit/internal/config"
	"github.com/spikefit/spikefit/internal/prose"
	"github.com/spikefit/spikefit/internal/textfile"
	"github.com/spikefit/spikefit/network/internal/input"
)

// A Roster is the populations of a network.
type Roster struct {
	Populations []*Population
	IDs         IDs
	byName      map[string]int
}

// New returns the roster of populations that have these global ids.
func New(populations []*Population, ids IDs) *Roster {
	r := &Roster{Populations: populations, IDs: ids, byName: map[string]int{}}
	for i, p := range populations {
		r.byName[p.Name] = i
	}
	return r
}

// Names returns the populations' names.
func (r *Roster) Names() []string {
	names := make([]string, len(r.Populations))
	for i, p := range r.Populations {
		names[i] = p.Name
	}
	return names
}

// Find returns the index of the population of a name in any code page, or -1. It also
// knows a name behind the apostrophe that keeps a spreadsheet from running it as a formula.
func (r *Roster) Find(raw []byte) int {
	if i, ok := r.byName[string(raw)]; ok {
		return i
	}
	found := -1
	for _, name := range textfile.Readings(string(raw)) {
		name = strings.ReplaceAll(name, "\u00a0", " ")
		for _, name := range []string{name, strings.TrimPrefix(name, "'")} {
			if i, ok := r.byName[name]; ok && found < 0 {
				found = i
			}
		}
	}
	if len(r.byName) < len(r.Populations)+maxStrays && len(raw) < maxLabel {
		r.byName[string(raw)] = found
	}
	return found
}

// IsName reports whether a cell names a population.
func (r *Roster) IsName(cell []byte) bool { return r.Find(cell) >= 0 }

// Strays counts the rows whose population is none of the network's, by its name.
type Strays map[string]int64

// maxStrays is how many names are told apart. The rest count under an empty one.
const maxStrays = 1000

// Add counts a row.
func (s Strays) Add(name []byte) {
	name = name[:min(len(name), maxLabel)]
	if len(s) >= maxStrays && s[string(name)] == 0 {
		name = nil
	}
	s[string(name)]++
}

// Warn tells of the rows, and gives the population that is nearest to a name.
func (s Strays) Warn(f *input.File, r *Roster) {
	if len(s) == 0 {
		return
	}
	var rows int64
	var hint string
	names := slices.Sorted(maps.Keys(s))
	for _, name := range names {
		rows += s[name]
		if near := config.Closest(name, r.Names()); near != "" && hint == "" && (len(name) > 2 || strings.EqualFold(name, near)) {
			hint = "; if " + input.Quote([]string{name}) + " means " + input.Quote([]string{near}) + ", correct it"
		}
	}
	f.Warnf("%s left out, since the network has no population %s%s", prose.Plural(rows, "row"), input.Quote(names), hint)
}
