package synapses

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/spikefit/spikefit/internal/config"
	"github.com/spikefit/spikefit/internal/prose"
	"github.com/spikefit/spikefit/network/internal/input"
	"github.com/spikefit/spikefit/network/internal/roster"
	"github.com/spikefit/spikefit/network/internal/vocab"
)

// A Ledger keeps track of the tables that name their populations, of which each
// projection takes only its own rows.
type Ledger struct {
	rows map[share]int64 // that projections have passed over
	took map[share]bool
}

// A share is the rows of a file for one pair. A population that the file does not name is -1.
type share struct {
	file string
	Pair
}

// NewLedger returns an empty ledger.
func NewLedger() *Ledger { return &Ledger{map[share]int64{}, map[share]bool{}} }

// Warn tells of the rows that no projection took.
func (g *Ledger) Warn(s *input.Session, r *roster.Roster) {
	side := func(word string, population int) string {
		if population < 0 {
			return ""
		}
		return fmt.Sprintf(" %s %q", word, r.Populations[population].Name)
	}
	for _, key := range slices.SortedFunc(maps.Keys(g.rows), func(a, b share) int { return cmp.Or(cmp.Compare(a.file, b.file), a.From-b.From, a.To-b.To) }) {
		if !g.took[key] {
			s.Warnf("%s: %s%s%s left out; add such a projection with this file", key.file, prose.Plural(g.rows[key], "row"), side("from", key.From), side("to", key.To))
		}
	}
}

// ReadList reads the synapses of one projection from a table. If several populations
// share the file, it must name the target of each row.
func ReadList[S ~Synapse](f *input.File, r *roster.Roster, pair Pair, shared bool, opts Options, ledger *Ledger) ([]S, error) {
	opts.IsName = r.IsName
	l, err := openList(f, opts)
	if err != nil {
		return nil, err
	}
	if shared && !l.Has(vocab.TargetPopulation) {
		return nil, config.Errorf("to", "%s has no column target_population to share its rows among several targets; give each a projection and a file", f.Name)
	}
	from, to := r.Populations[pair.From], r.Populations[pair.To]
	rows := newSorter(l, r, pair)
	var found input.List[S]
	for l.Next() {
		if !rows.isOurs() {
			continue
		}
		source, target := from.Neuron(l.Reader, vocab.Source, opts.First), to.Neuron(l.Reader, vocab.Target, opts.First)
		if weight, delay, ok := l.values(); ok {
			found.Add(S(Synapse{source, target, weight, delay}))
		}
	}
	if err := l.finish(from.Labels != nil || to.Labels != nil); err != nil {
		return nil, err
	}
	if err := cmp.Or(from.Check(), to.Check()); err != nil {
		return nil, f.Errorf("%w", err)
	}
	if label := rows.mereLabel(); label != "" {
		opts.Skip = append(slices.Clone(opts.Skip), label)
		return ReadList[S](f, r, pair, shared, opts, ledger)
	}
	rows.account(ledger)
	list := found.Take()
	if list == nil {
		noteEmpty(f, fmt.Sprintf(" from %q to %q", from.Name, to.Name))
	}
	return list, applyReceptor(list, opts.Signs)
}

// A sorter tells the rows of one projection from those of others.
type sorter struct {
	*list
	roster *roster.Roster
	ours   Pair // with -1 where the table names no population
	others map[Pair]int64
	strays [2]roster.Strays // by side
	named  [2]bool          // some row names a population of the network on this side
}

func newSorter(l *list, r *roster.Roster, pair Pair) *sorter {
	s := &sorter{list: l, roster: r, ours: pair, others: map[Pair]int64{}, strays: [2]roster.Strays{{}, {}}}
	if !l.Has(vocab.SourcePopulation) {
		s.ours.From = -1
	}
	if !l.Has(vocab.TargetPopulation) {
		s.ours.To = -1
	}
	return s
}

func (s *sorter) isOurs() bool {
	if s.ours == (Pair{-1, -1}) {
		return true
	}
	found, stray := [2]int{-1, -1}, false
	for side := range found {
		if col := vocab.SourcePopulation + side; s.Has(col) {
			found[side] = s.roster.Find(s.Bytes(col))
			if found[side] >= 0 {
				s.named[side] = true
			} else if !stray {
				s.strays[side].Add(s.Peek(col))
				stray = true
			}
		}
	}
	pair := Pair{found[0], found[1]}
	if !stray && pair != s.ours {
		s.others[pair]++
	}
	return !stray && pair == s.ours
}

// mereLabel returns the name of a column that gives all rows one population which the
// network does not have. It is then another tool's name for the projection's own, unless
// it is that of another population in another letter case.
func (s *sorter) mereLabel() string {
	for side, strays := range s.strays {
		if len(strays) != 1 || s.named[side] {
			continue
		}
		label := slices.Collect(maps.Keys(strays))[0]
		meant := slices.IndexFunc(s.roster.Names(), func(name string) bool { return strings.EqualFold(name, label) })
		if meant < 0 || meant == [2]int{s.ours.From, s.ours.To}[side] {
			return s.Name(vocab.SourcePopulation + side)
		}
	}
	return ""
}

func (s *sorter) account(ledger *Ledger) {
	f := s.File()
	ledger.took[share{f.Name, s.ours}] = true
	for pair, rows := range s.others {
		ledger.rows[share{f.Name, pair}] = rows
	}
	for _, strays := range s.strays {
		strays.Warn(f, s.roster)
	}
}
