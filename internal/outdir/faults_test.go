package outdir

import (
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"golang.org/x/sync/errgroup"
)

// killCommit stages content and takes so many steps of its commit, and then does
// as a killed process does. It reports whether any step was left.
func killCommit(t *testing.T, dir string, content files, steps int) bool {
	d, err := Create(dir, "export")
	check(t, err)
	for name, s := range content {
		check(t, d.Write(name, text(s)))
	}
	fresh, err := d.survey()
	check(t, err)
	l, err := openLedger(d.Path(ledgerName))
	check(t, err)
	defer l.close()
	all := d.steps(l, fresh)
	for _, s := range all[:steps] {
		check(t, s.do())
	}
	d.stage.lock.Release()
	return steps < len(all)
}

func TestAKillAtAnyStepLeavesNoFalseIndex(t *testing.T) {
	for name, c := range map[string]struct{ before, after files }{
		"first export": {nil, files{"layout.vh": "2", "manifest.json": "2", "memh/a": "2", "rtl/b": "2"}},
		"second export": {
			files{"coe/a": "1", "layout.vh": "1", "manifest.json": "1", "memh/a": "1", "rtl/b": "same"},
			files{"layout.vh": "2", "manifest.json": "2", "memh/a": "2", "memh/c": "2", "rtl/b": "same"},
		},
		"same index": {files{"run.json": "same", "spikes.csv": "1"}, files{"run.json": "same", "spikes.csv": "2", "voltage.csv": "2"}},
		"nested": {
			files{"fit.json": "1", "sub/manifest.json": "1", "sub/x": "1"},
			files{"fit.json": "2", "sub/manifest.json": "2", "sub/x": "2"},
		},
	} {
		t.Run(name, func(t *testing.T) {
			for steps, more := 0, true; more; steps++ {
				dir := t.TempDir()
				check(t, commit(dir, "export", c.before))
				more = killCommit(t, dir, c.after, steps)
				got := read(t, dir)
				maps.DeleteFunc(got, func(name, _ string) bool { return strings.HasPrefix(name, stagePrefix) })
				values := slices.Collect(maps.Values(got))
				if slices.Contains(values, "1") && slices.Contains(values, "2") {
					t.Errorf("after %d steps, old and new are mixed: %v", steps, got)
				}
				if got["manifest.json"]+got["run.json"]+got["fit.json"] != "" && !maps.Equal(got, c.before) && !maps.Equal(got, c.after) {
					t.Errorf("after %d steps, an index stands in a part: %v", steps, got)
				}
				check(t, commit(dir, "export", c.after))
				expect(t, dir, c.after)
			}
		})
	}
}

func TestOnlyTheStagesOfTheDeadAreRemoved(t *testing.T) {
	dir := t.TempDir()
	living, err := Create(dir, "run")
	check(t, err)
	defer living.Discard()
	check(t, living.Write("a", text("1")))
	for _, name := range []string{"X/memh/a", "X.lock", "123/a", "FILE", "Y.lock"} {
		path := filepath.Join(dir, stagePrefix+name)
		check(t, os.MkdirAll(filepath.Dir(path), 0o777))
		check(t, os.WriteFile(path, nil, 0o666))
	}
	check(t, commit(dir, "compare", files{"b": "2"}))
	check(t, living.Commit())
	expect(t, dir, files{"a": "1", "b": "2"})
}

func TestAStageThatLostAFileIsNotCommitted(t *testing.T) {
	dir := t.TempDir()
	d, err := Create(dir, "export")
	check(t, err)
	check(t, d.Write("a", text("1")))
	check(t, os.RemoveAll(d.stage.path))
	check(t, d.Write("manifest.json", text("1")))
	if d.Commit() == nil {
		t.Error("a manifest was committed without its file")
	}
	d.Discard()
	expect(t, dir, files{})
}

// study does to the folders what a sweep does: an early check, stored runs, results.
func study(out, store string) error {
	d, err := Create(out, "sweep")
	if err != nil {
		return err
	}
	err = d.Check("sweep.csv")
	if d.Discard(); err != nil {
		return err
	}
	if err := Prepare(store); err != nil {
		return err
	}
	if err := Replace(filepath.Join(store, "run"), text("1")); err != nil {
		return err
	}
	return commit(out, "sweep", files{"sweep.csv": "1"})
}

func TestCommandsStartTogetherOnNewFolders(t *testing.T) {
	for name, folders := range map[string]func(i int) (out, store string){
		"one folder":          func(int) (string, string) { return "new/out", "new/out/runs" },
		"one parent":          func(i int) (string, string) { return fmt.Sprint("new/", i), fmt.Sprint("new/", i, "/runs") },
		"the parent as store": func(i int) (string, string) { return fmt.Sprint("new/", i), "new" },
	} {
		t.Run(name, func(t *testing.T) {
			for range 40 {
				root := t.TempDir()
				var g errgroup.Group
				for i := range 6 {
					out, store := folders(i)
					g.Go(func() error { return study(filepath.Join(root, out), filepath.Join(root, store)) })
				}
				check(t, g.Wait())
			}
		})
	}
}
