// Package outdir writes results so that they appear whole or not at all, and
// never in place of a file that spikefit did not write.
//
// Files are written to a hidden staging folder and moved into place together.
// A ledger in the output folder records the size and checksum of each, so that
// a later run can tell its own files from the user's, and from those that the
// user has edited.
package outdir

import (
	"bufio"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
)

// A Dir is an output folder that is being written. Its files become visible at
// Commit. Write and Create may be called concurrently.
type Dir struct {
	path   string
	owner  string
	stage  string
	inputs []fs.FileInfo
	made   []string // folders that Create made, innermost first
}

// Create starts writing the folder at path, which may exist and hold other
// files. The owner, usually a command's name, groups files: Commit removes what
// the same owner wrote earlier and did not write again. Inputs are files that
// the command reads; they are never replaced or removed, and names that are not
// files are ignored.
//
// The caller must defer Discard.
func Create(path, owner string, inputs ...string) (*Dir, error) {
	if path == "" {
		return nil, errors.New("the output folder has no name; give one with --out")
	}
	d := &Dir{path: filepath.Clean(path), owner: owner}
	for _, name := range inputs {
		if info, err := os.Stat(name); err == nil {
			d.inputs = append(d.inputs, info)
		}
	}
	for dir := d.path; missing(dir) && dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
		d.made = append(d.made, dir)
	}
	err := os.MkdirAll(d.path, 0o777)
	if err == nil {
		d.stage, err = os.MkdirTemp(d.path, stagePrefix)
	}
	if err != nil {
		d.Discard()
		return nil, fmt.Errorf("cannot write to the folder %s: %w; choose another with --out", path, cause(err))
	}
	return d, nil
}

const stagePrefix = ".spikefit-partial-"

// Path returns where a file will be after Commit.
func (d *Dir) Path(name string) string { return filepath.Join(d.path, filepath.FromSlash(name)) }

// Check reports whether Commit would refuse any of these names. Call it before
// long work, so that the refusal comes early.
func (d *Dir) Check(names ...string) error {
	if missing(d.Path(ledgerName)) {
		return d.check(new(ledger), names)
	}
	l, err := openLedger(d.Path(ledgerName))
	if err != nil {
		return err
	}
	defer l.close()
	return d.check(l, names)
}

// Create opens a new file, which the caller must close before Commit. The name
// is a slash-separated path inside the folder.
func (d *Dir) Create(name string) (*os.File, error) {
	if !filepath.IsLocal(name) || name == ledgerName {
		return nil, fmt.Errorf("%q cannot be the name of a file in %s", name, d.path)
	}
	path := filepath.Join(d.stage, filepath.FromSlash(name))
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return nil, writeError(d.Path(name), err)
	}
	f, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return nil, writeError(d.Path(name), err)
	}
	return f, nil
}

// Write adds a file whose content fill writes. The writer is buffered.
func (d *Dir) Write(name string, fill func(io.Writer) error) error {
	f, err := d.Create(name)
	if err != nil {
		return err
	}
	return fillAndClose(f, d.Path(name), fill)
}

// JSON returns a fill function that writes v as indented JSON.
func JSON(v any) func(io.Writer) error {
	return func(w io.Writer) error {
		enc := json.NewEncoder(w)
		enc.SetIndent("", "  ")
		enc.SetEscapeHTML(false)
		return enc.Encode(v)
	}
}

// Commit moves the files into place. If any would replace an input, or a file
// that spikefit did not write, it moves none.
func (d *Dir) Commit() error {
	fresh, err := survey(d.stage, d.owner)
	if err != nil {
		return err
	}
	names := make([]string, len(fresh))
	for i, e := range fresh {
		names[i] = e.File
	}
	l, err := openLedger(d.Path(ledgerName))
	if err != nil {
		return err
	}
	defer l.close()
	if err := d.check(l, names); err != nil {
		return err
	}
	// While files move, both the old and the new content count as ours.
	if err := l.save(slices.Concat(l.entries, fresh)); err != nil {
		return writeError(d.Path(ledgerName), err)
	}
	if err := d.moveIn(names); err != nil {
		return err
	}
	d.made = nil
	d.Discard()
	return l.save(append(d.removeStale(l, names), fresh...))
}

// Discard removes all that has not been committed.
func (d *Dir) Discard() {
	if d.stage != "" {
		os.RemoveAll(d.stage)
	}
	for _, dir := range d.made {
		os.Remove(dir) // fails, as it should, if the folder is in use
	}
	d.made = nil
}

func (d *Dir) check(l *ledger, names []string) error {
	for _, name := range names {
		path := d.Path(name)
		switch {
		case missing(path):
		case d.isInput(path):
			return fmt.Errorf("%s is an input of this command and would be overwritten; choose another folder with --out", path)
		case l.vouchesFor(name, path):
		case l.lists(name):
			return fmt.Errorf("%s has changed since spikefit wrote it; move or delete it, or choose another folder with --out", path)
		default:
			return fmt.Errorf("%s exists and spikefit did not write it; move or delete it, or choose another folder with --out", path)
		}
	}
	return nil
}

func (d *Dir) isInput(path string) bool {
	info, err := os.Stat(path)
	return err == nil && slices.ContainsFunc(d.inputs, func(in fs.FileInfo) bool { return os.SameFile(in, info) })
}

// moveIn makes every folder first, since that can fail for want of space and a
// rename hardly can.
func (d *Dir) moveIn(names []string) error {
	for _, name := range names {
		if err := os.MkdirAll(filepath.Dir(d.Path(name)), 0o777); err != nil {
			return writeError(d.Path(name), err)
		}
	}
	for _, name := range names {
		if err := os.Rename(filepath.Join(d.stage, filepath.FromSlash(name)), d.Path(name)); err != nil {
			return writeError(d.Path(name), err)
		}
	}
	return nil
}

// removeStale deletes the owner's earlier files that were not written again,
// and returns the ledger's entries for the earlier files that remain.
func (d *Dir) removeStale(l *ledger, written []string) (kept []entry) {
	replaced := make(map[string]bool, len(written))
	for _, name := range written {
		replaced[name] = true
	}
	for _, e := range l.entries {
		path := d.Path(e.File)
		if replaced[e.File] || missing(path) {
			continue
		}
		if e.Owner != d.owner || d.isInput(path) || !l.vouchesFor(e.File, path) || os.Remove(path) != nil {
			kept = append(kept, e)
			continue
		}
		for dir := filepath.Dir(e.File); dir != "."; dir = filepath.Dir(dir) {
			os.Remove(d.Path(dir)) // only if empty
		}
	}
	return kept
}

// Replace atomically writes the file at path, whoever wrote it before, and
// makes its folder. It is for stores and caches, whose names are ours alone.
func Replace(path string, fill func(io.Writer) error) error {
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return writeError(path, err)
	}
	temp := filepath.Join(filepath.Dir(path), stagePrefix+rand.Text())
	f, err := os.OpenFile(temp, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return writeError(path, err)
	}
	defer os.Remove(temp)
	if err := fillAndClose(f, path, fill); err != nil {
		return err
	}
	if err := os.Rename(temp, path); err != nil {
		return writeError(path, err)
	}
	return nil
}

// fillAndClose reports a failure to write under the file's final name.
func fillAndClose(f *os.File, final string, fill func(io.Writer) error) error {
	w := bufio.NewWriterSize(f, 1<<16)
	fillErr := fill(w)
	err := w.Flush() // repeats the error of any earlier write
	if closeErr := f.Close(); err == nil {
		err = closeErr
	}
	if err != nil {
		return writeError(final, err)
	}
	return fillErr
}

func missing(path string) bool {
	_, err := os.Lstat(path)
	return errors.Is(err, fs.ErrNotExist)
}

func writeError(path string, err error) error {
	return fmt.Errorf("cannot write %s: %w", path, cause(err))
}

// cause strips the operation and the temporary path from a file error.
func cause(err error) error {
	if inner := errors.Unwrap(err); inner != nil {
		return inner
	}
	return err
}
