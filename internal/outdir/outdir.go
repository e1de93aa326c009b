// Package outdir writes results so that they appear whole or not at all, and
// never in place of a file that spikefit did not write.
//
// Files are written to a hidden staging folder and moved into place at the end.
// A ledger in the output folder records the size and checksum of each, so that
// a later run can tell its own files from the user's, and from those that the
// user has edited.
package outdir

import (
	"bufio"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"sync"
)

// A Dir is an output folder that is being written. Its files become visible at
// Commit. Write and Create may be called concurrently.
type Dir struct {
	path   string
	owner  string
	stage  *stage // nil after Discard
	inputs []fs.FileInfo
	made   []string // folders that Create made, innermost first

	mu    sync.Mutex
	names []string // of the staged files
}

// Create starts writing the folder at path, which may exist and hold other
// files. The owner, usually a command's name, groups files: Commit removes what
// the same owner wrote earlier and did not write again. Inputs are files that
// the command reads; they are never replaced or removed, and names that are not
// files are ignored. What killed processes have left in the folder is removed.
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
	var err error
	if d.stage, err = newStage(d.path); err != nil {
		d.Discard()
		return nil, fmt.Errorf("cannot write to the folder %s: %w; choose another with --out", path, cause(err))
	}
	Tidy(d.path)
	return d, nil
}

// Path returns where a file will be after Commit.
func (d *Dir) Path(name string) string { return filepath.Join(d.path, filepath.FromSlash(name)) }

func (d *Dir) staged(name string) string {
	return filepath.Join(d.stage.path, filepath.FromSlash(name))
}

// Check reports whether Commit would refuse any of these names. Call it before
// long work, so that the refusal comes early.
func (d *Dir) Check(names ...string) error {
	// The ledger is looked for last, since another process may be committing.
	if err := d.check(new(ledger), names); err == nil || missing(d.Path(ledgerName)) {
		return err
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
	if err := os.MkdirAll(filepath.Dir(d.staged(name)), 0o777); err != nil {
		return nil, writeError(d.Path(name), err)
	}
	f, err := createNew(d.staged(name))
	if err != nil {
		return nil, writeError(d.Path(name), err)
	}
	d.mu.Lock()
	defer d.mu.Unlock()
	d.names = append(d.names, path.Clean(name))
	return f, nil
}

func createNew(path string) (*os.File, error) {
	return os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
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

// Discard removes all that has not been committed.
func (d *Dir) Discard() {
	if d.stage != nil {
		d.stage.remove()
		d.stage = nil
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

// Replace atomically writes the file at path, whoever wrote it before, and
// makes its folder. It is for stores and caches, whose names are ours alone.
func Replace(path string, fill func(io.Writer) error) error {
	s, err := newStage(filepath.Dir(path))
	if err != nil {
		return writeError(path, err)
	}
	defer s.remove()
	f, err := createNew(s.path)
	if err != nil {
		return writeError(path, err)
	}
	if err := fillAndClose(f, path, fill); err != nil {
		return err
	}
	if err := os.Rename(s.path, path); err != nil {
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
