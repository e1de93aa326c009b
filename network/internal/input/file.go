package input

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/spikefit/spikefit/internal/textfile"
)

// A Kind is a format that spikefit reads.
type Kind uint8

// The kinds of file.
const (
	Text         Kind = iota // a table, or a grid of numbers
	Array                    // NumPy's .npy
	Archive                  // a ZIP file, which should be NumPy's .npz
	MatrixMarket             // text under that banner
)

// A File is an open file of a known kind.
type File struct {
	*Session
	Name string
	Kind Kind
	Size int64  // as stored; 0 for a pipe
	Head []byte // the start of the text
	// Unused lists the columns that the reader leaves out without being told to.
	Unused []string

	source   *source
	reserved int64 // the file's share of the session's
}

func (s *Session) open(ctx context.Context, path string) (*File, error) {
	var file fs.File
	var err error
	if s.FS != nil {
		file, err = s.FS.Open(path)
	} else {
		file, err = os.Open(path)
	}
	if err != nil {
		return nil, textfile.PathError(path, err)
	}
	f := &File{Session: s, Name: path, source: newSource(ctx, file)}
	f.Size = f.source.size
	if err := f.identify(); err != nil {
		file.Close()
		return nil, textfile.PathError(path, err)
	}
	return f, nil
}

// marketBanner also matches a banner that is out of place, so that the file is refused
// and not read as a table.
var marketBanner = regexp.MustCompile(`(?i)%%MatrixMarket|^\s*%\s*MatrixMarket\s+matrix\s`)

func (f *File) identify() error {
	_, head, err := textfile.Unpack(f.source.fromStart())
	if err != nil {
		return err
	}
	format := textfile.Binary(head)
	switch format {
	case textfile.NumPy:
		f.Kind = Array
		return nil
	case textfile.Zip:
		f.Kind = Archive
		return nil
	case nil:
		f.Head, _ = io.ReadAll(textfile.Decode(bytes.NewReader(head), head)) // a cut character is replaced
		if format = textfile.Document(f.Head); format == nil {
			if bytes.Contains(f.Head, []byte("%")) && marketBanner.Match(f.Head) {
				f.Kind = MatrixMarket
			}
			return nil
		}
	}
	return Refuse(format)
}

// Refuse returns the error for a format that is not read.
func Refuse(format *textfile.Foreign) error {
	return fmt.Errorf("this is %s, which spikefit does not read here; %s", format.Name, format.Remedy)
}

// Stream returns the file's content from its start: unpacked, and decoded if it is text.
func (f *File) Stream() (io.Reader, error) {
	r, head, err := textfile.Unpack(f.source.fromStart())
	if err != nil || f.Kind == Array {
		return r, err
	}
	return textfile.Decode(r, head), nil
}

// ReadAt reads the bytes as they are stored.
func (f *File) ReadAt(p []byte, offset int64) (int, error) { return f.source.ReadAt(p, offset) }

// HasExtension reports whether the name ends in ext, in any letter case and before any ".gz".
func (f *File) HasExtension(ext string) bool {
	return filepath.Ext(strings.TrimSuffix(strings.ToLower(f.Name), ".gz")) == ext
}

// Errorf returns an error about the whole file.
func (f *File) Errorf(format string, args ...any) error {
	return fmt.Errorf("%s: %w", f.Name, fmt.Errorf(format, args...))
}

// Warnf adds a warning about the file.
func (f *File) Warnf(format string, args ...any) {
	f.Session.Warnf("%s: %s", f.Name, fmt.Sprintf(format, args...))
}

// Explain adds to an error the columns that were left out, which may be its cause.
func (f *File) Explain(err error) error {
	if err == nil || len(f.Unused) == 0 || errors.Is(err, context.Canceled) {
		return err
	}
	return fmt.Errorf("%w (left out as unknown: %s%s)", err, Quote(f.Unused), f.Remedy("; to use a column, rename it, or name it with %s", "columns"))
}

// RefuseMemory returns an error if the file names itself as a memory's.
func (f *File) RefuseMemory() error {
	if m, ok := textfile.MemoryBanner(f.Head); ok {
		return f.Errorf("%w, and only \"spikefit lut\" reads those; save the numbers as CSV", m)
	}
	return nil
}
