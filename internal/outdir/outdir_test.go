package outdir

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"golang.org/x/sync/errgroup"
)

type files = map[string]string

func text(s string) func(io.Writer) error {
	return func(w io.Writer) error {
		_, err := io.WriteString(w, s)
		return err
	}
}

func commit(path, owner string, content files, inputs ...string) error {
	d, err := Create(path, owner, inputs...)
	if err != nil {
		return err
	}
	defer d.Discard()
	for name, s := range content {
		if err := d.Write(name, text(s)); err != nil {
			return err
		}
	}
	return d.Commit()
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// read returns everything in dir, but for the ledger.
func read(t *testing.T, dir string) files {
	t.Helper()
	got := files{}
	check(t, fs.WalkDir(os.DirFS(dir), ".", func(name string, d fs.DirEntry, err error) error {
		if err != nil || d.IsDir() || name == ledgerName {
			return err
		}
		data, err := os.ReadFile(filepath.Join(dir, name))
		got[name] = string(data)
		return err
	}))
	return got
}

func expect(t *testing.T, dir string, want files) {
	t.Helper()
	if diff := cmp.Diff(want, read(t, dir)); diff != "" {
		t.Errorf("files (-want +got):\n%s", diff)
	}
}

func TestCommitReplacesOnlyTheOwnersFiles(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "new", "out")
	check(t, commit(dir, "run", files{"a": "1", "sub/b": "2", "edited": "3", "input": "4"}))
	check(t, commit(dir, "compare", files{"c": "5"}))
	check(t, os.WriteFile(filepath.Join(dir, "notes"), []byte("mine"), 0o666))
	check(t, os.WriteFile(filepath.Join(dir, "edited"), []byte("x"), 0o666))

	check(t, commit(dir, "run", files{"a": "6"}, filepath.Join(dir, "input")))
	expect(t, dir, files{"a": "6", "c": "5", "notes": "mine", "edited": "x", "input": "4"})
	if !missing(filepath.Join(dir, "sub")) {
		t.Error("the emptied folder is still there")
	}
}

func TestCommitRefusesAndMovesNothing(t *testing.T) {
	for name, want := range map[string]string{
		"theirs": "spikefit did not write it",
		"edited": "has changed since",
		"input":  "is an input",
	} {
		t.Run(name, func(t *testing.T) {
			dir := t.TempDir()
			check(t, commit(dir, "run", files{"a": "1", "edited": "2", "input": "3"}))
			check(t, os.WriteFile(filepath.Join(dir, "theirs"), []byte("4"), 0o666))
			check(t, os.WriteFile(filepath.Join(dir, "edited"), []byte("5"), 0o666))

			err := commit(dir, "run", files{"a": "new", name: "new"}, filepath.Join(dir, "input"))
			if err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("got error %v, want %q", err, want)
			}
			expect(t, dir, files{"a": "1", "edited": "5", "input": "3", "theirs": "4"})
		})
	}
}

func TestDiscardLeavesNoTrace(t *testing.T) {
	root := t.TempDir()
	d, err := Create(filepath.Join(root, "a", "b"), "run")
	check(t, err)
	check(t, d.Write("x", text("1")))
	if err := d.Write("../y", text("2")); err == nil {
		t.Error("a name outside the folder was accepted")
	}
	d.Discard()
	if !missing(filepath.Join(root, "a")) {
		t.Error("the new folders are still there")
	}
}

func TestConcurrentCommitsAllSucceed(t *testing.T) {
	dir := t.TempDir()
	var g errgroup.Group
	for i := range 16 {
		g.Go(func() error { return commit(dir, "sweep", files{"a": fmt.Sprint(i), "b": fmt.Sprint(i)}) })
	}
	check(t, g.Wait())
	a, err := os.ReadFile(filepath.Join(dir, "a"))
	check(t, err)
	expect(t, dir, files{"a": string(a), "b": string(a)})
}

func TestReplaceKeepsTheOldFileOnError(t *testing.T) {
	dir := t.TempDir()
	path := filepath.Join(dir, "a")
	check(t, Replace(path, text("old")))
	broken := errors.New("broken")
	err := Replace(path, func(w io.Writer) error { return errors.Join(text("half")(w), broken) })
	if !errors.Is(err, broken) {
		t.Errorf("got error %v", err)
	}
	expect(t, dir, files{"a": "old"})
}

func TestCell(t *testing.T) {
	for in, want := range map[string]string{
		"L23E": "L23E", "-1.5e3": "-1.5e3", "": "",
		"=1+1": "'=1+1", "@x": "'@x", "-x": "'-x", "+inf": "'+inf", " =x": "' =x",
		"a,b": `"a,b"`, `=f("x")`: `"'=f(""x"")"`, "a\nb": "\"a\nb\"", "#1": `"#1"`,
	} {
		if got := Cell(in); got != want {
			t.Errorf("Cell(%q) = %q, want %q", in, got, want)
		}
	}
}

func TestIdentifiersAreSafeAndDistinct(t *testing.T) {
	if got := Identifier("L23_E"); got != "L23_E" {
		t.Errorf("a safe name became %q", got)
	}
	seen := map[string]bool{}
	long := strings.Repeat("a_", 100)
	for _, name := range []string{"", "L2/3", "L2 3", "L2_3", "../x", "$(x)", "4e", "_a", "a__b", "µ", "é", long, long + "b"} {
		id := Identifier(name)
		if !identifier.MatchString(id) || len(id) > maxIdentifier || seen[id] {
			t.Errorf("Identifier(%q) = %q", name, id)
		}
		seen[id] = true
	}
}
