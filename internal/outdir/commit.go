package outdir

import (
	"cmp"
	"math"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
)

// Commit moves the files into place, and removes those that the owner wrote
// earlier and not again. If any would replace an input, or a file that spikefit
// did not write, it changes nothing.
//
// Wherever a kill stops it, the owner's files are all old or all new, and a JSON
// file among them, such as a manifest, is there only if all other kinds are.
func (d *Dir) Commit() error {
	fresh, err := d.survey()
	if err != nil {
		return err
	}
	l, err := openLedger(d.Path(ledgerName))
	if err != nil {
		return err
	}
	defer l.close()
	if err := d.check(l, d.names); err != nil {
		return err
	}
	for _, step := range d.steps(l, fresh) {
		if err := step.do(); err != nil {
			return writeError(d.Path(step.name), err)
		}
	}
	d.made = nil
	d.Discard()
	return nil
}

// survey returns an entry for each staged file.
func (d *Dir) survey() ([]entry, error) {
	entries := make([]entry, len(d.names))
	for i, name := range d.names {
		sum, err := digestOf(d.staged(name))
		if err != nil {
			return nil, writeError(d.Path(name), err)
		}
		entries[i] = entry{ledgerVersion, d.owner, name, sum}
	}
	slices.SortFunc(entries, func(a, b entry) int { return arrival(a.File, b.File) })
	return entries, nil
}

// sortOut returns the earlier files that must go before the fresh ones come, and
// the ledger's entries for the files that this commit does not touch.
func (d *Dir) sortOut(l *ledger, fresh []entry) (outgoing []string, kept []entry) {
	coming := make(map[string]digest, len(fresh))
	for _, e := range fresh {
		coming[e.File] = e.digest
	}
	for _, e := range l.entries {
		sum, replaced := coming[e.File]
		switch path := d.Path(e.File); {
		case missing(path):
		case replaced && sum == e.digest && !isIndex(e.File): // it stays, for those who are reading it
		case replaced, e.Owner == d.owner && !d.isInput(path) && l.vouchesFor(e.File, path):
			outgoing = append(outgoing, e.File)
		default:
			kept = append(kept, e)
		}
	}
	slices.SortFunc(outgoing, func(a, b string) int { return arrival(b, a) })
	return slices.Compact(outgoing), kept
}

// A step is one change to the file of that name.
type step struct {
	name string
	do   func() error
}

// steps lists what a commit does.
func (d *Dir) steps(l *ledger, fresh []entry) (steps []step) {
	add := func(name string, do func() error) { steps = append(steps, step{name, do}) }
	outgoing, kept := d.sortOut(l, fresh)
	// While files move, both the old and the new content count as ours.
	add(ledgerName, func() error { return l.save(slices.Concat(l.entries, fresh)) })
	// Folders come first, since they can fail for want of space and the rest hardly can.
	for _, e := range fresh {
		add(e.File, func() error { return os.MkdirAll(filepath.Dir(d.Path(e.File)), 0o777) })
	}
	for _, name := range outgoing {
		add(name, func() error { return os.Remove(d.Path(name)) })
	}
	for _, e := range fresh {
		add(e.File, func() error { return os.Rename(d.staged(e.File), d.Path(e.File)) })
	}
	add(ledgerName, func() error {
		d.removeEmptied(outgoing)
		return l.save(append(kept, fresh...))
	})
	return steps
}

// removeEmptied removes the folders that held nothing but these files.
func (d *Dir) removeEmptied(removed []string) {
	for _, name := range removed {
		for dir := path.Dir(name); dir != "."; dir = path.Dir(dir) {
			os.Remove(d.Path(dir)) // only if empty
		}
	}
}

// isIndex reports whether a file describes the others, as each command's JSON does.
func isIndex(name string) bool { return path.Ext(name) == ".json" }

// arrival orders files as they move in: indexes last, and the outermost last of
// all. They leave in the opposite order.
func arrival(a, b string) int {
	rank := func(name string) int {
		if isIndex(name) {
			return -strings.Count(name, "/")
		}
		return math.MinInt
	}
	return cmp.Or(cmp.Compare(rank(a), rank(b)), cmp.Compare(a, b))
}
