package rtlgen

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spikefit/spikefit/hw"
	"github.com/spikefit/spikefit/internal/bigmem"
	"github.com/spikefit/spikefit/network"
	"github.com/spikefit/spikefit/rtlgen/memfile"
)

// A Design is an export that has been written or read back.
type Design struct {
	Manifest *Manifest // with every memory and vector table filled
	Image    *hw.Image
	Warnings []string
	// Edited lists the headers, Verilog and build files that are not as exported.
	// They play no part in the Image.
	Edited []string

	dir           string
	incomplete    error           // of the first such file that is missing or cut short
	input, spikes []network.Event // of the vectors
}

// LoadOptions adjust Load.
type LoadOptions struct {
	// IgnoreChecksums accepts files that have been edited. They must still be
	// complete, and the formats of one memory must agree.
	IgnoreChecksums bool

	Threads  int                                  // 0 means one for each CPU
	Progress func(stage string, fraction float64) // may be nil; must be safe for concurrent use
}

// A DamageError says that a file of an export is missing, cut short or edited.
type DamageError struct {
	File    string
	Address int // no word before this one is at fault
	Err     error
}

func (e *DamageError) Error() string { return e.File + ": " + e.Err.Error() }

// Unwrap returns the cause.
func (e *DamageError) Unwrap() error { return e.Err }

var errMissing = errors.New("the file is missing")

// Load rebuilds the Image from the files in dir alone. It reads every format
// that is there, and returns a [*DamageError] for the first file that does not
// hold the words that were exported.
func Load(ctx context.Context, dir string, opts LoadOptions) (*Design, error) {
	m, err := ReadManifest(dir)
	if err != nil {
		return nil, err
	}
	l := loader{dir, opts}
	d := &Design{Manifest: m, dir: dir}
	if d.Image, err = l.image(m); err != nil {
		return nil, err
	}
	if d.Warnings, err = l.readAll(ctx, m.entries()); err != nil {
		return nil, err
	}
	d.checkSources(opts.IgnoreChecksums)
	if m.Vectors != nil {
		if d.input, err = l.events(&m.Vectors.Tables[inputTable], d.Image, true); err != nil {
			return nil, err
		}
		if d.spikes, err = l.events(&m.Vectors.Tables[spikesTable], d.Image, false); err != nil {
			return nil, err
		}
	}
	return d, nil
}

type loader struct {
	dir string
	LoadOptions
}

// image returns the manifest's Image, once its shapes are seen to agree.
func (l loader) image(m *Manifest) (*hw.Image, error) {
	img := m.image()
	err := img.Check()
	if err == nil && m.Vectors != nil {
		err = m.Vectors.check(img)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w; export again", filepath.Join(l.dir, manifestName), err)
	}
	return img, nil
}

// events reads a list of the spikes of sources, or of other neurons.
func (l loader) events(e *Entry, img *hw.Image, sources bool) ([]network.Event, error) {
	events, err := getEvents(e.Memory, img, sources)
	if err != nil {
		return nil, &DamageError{File: filepath.Join(l.dir, e.Files[e.formats()[0]]), Err: err}
	}
	return events, nil
}

// readAll fills the entries' memories.
func (l loader) readAll(ctx context.Context, entries []*Entry) (warnings []string, err error) {
	var bits float64
	for _, e := range entries {
		bits += float64(e.Bits())
	}
	if err := bigmem.Check(bigmem.Bytes(bits/8), "the export in "+l.dir); err != nil {
		return nil, err
	}
	reformatted := make([][]string, len(entries))
	err = forEach(ctx, entries, l.Threads, stage(l.Progress, "reading files", 0, 1), func(i int, e *Entry) (err error) {
		reformatted[i], err = l.read(ctx, e)
		return err
	})
	if files := slices.Concat(reformatted...); len(files) > 0 {
		warnings = append(warnings, "the words are unchanged, but the text around them is not as exported, in "+some(files))
	}
	return warnings, err
}

// formats returns the entry's formats in a fixed order.
func (e *Entry) formats() []memfile.Format { return slices.Sorted(maps.Keys(e.Files)) }

// read fills the entry's memory, and returns the files that differ from the
// exported ones in their text alone.
func (l loader) read(ctx context.Context, e *Entry) (reformatted []string, err error) {
	formats := e.formats()
	for i, format := range formats {
		into := e.Memory
		if i > 0 || e.Working {
			into = e.Blank()
		}
		path := filepath.Join(l.dir, e.Files[format])
		sum, err := readFile(ctx, path, format, into)
		if err != nil {
			return nil, err
		}
		if !strings.EqualFold(sum, e.SHA256[format]) && !l.IgnoreChecksums {
			if err := explainEdit(path, into, e.Locator); err != nil {
				return nil, err
			}
			reformatted = append(reformatted, e.Files[format])
		}
		if addr := firstDifference(e.Memory, into); addr < e.Depth && e.Working {
			return nil, &DamageError{path, addr, fmt.Errorf("address %d is not zero, and this buffer must start empty", addr)}
		} else if addr < e.Depth {
			return nil, &DamageError{path, addr, fmt.Errorf("address %d differs from that in %s", addr, e.Files[formats[0]])}
		}
	}
	return reformatted, nil
}

// readFile fills all of m from a file, and returns the file's SHA-256.
func readFile(ctx context.Context, path string, format memfile.Format, m *hw.Memory) (string, error) {
	f, err := openRegular(path)
	if errors.Is(err, fs.ErrNotExist) {
		return "", &DamageError{path, 0, errMissing}
	} else if err != nil {
		return "", err
	}
	defer f.Close()
	hash := sha256.New()
	in := io.TeeReader(f, cancellable{ctx, hash})
	missing, err := format.Read(in, words{m})
	if fault, ok := errors.AsType[*memfile.Error](err); ok && ctx.Err() == nil {
		return "", &DamageError{path, fault.Address, err}
	} else if err != nil {
		return "", err
	}
	if missing < m.Depth {
		return "", &DamageError{path, missing, fmt.Errorf("address %d of %d has no word; the file may be truncated", missing, m.Depth)}
	}
	_, err = io.Copy(io.Discard, in)
	return hex.EncodeToString(hash.Sum(nil)), err
}

// explainEdit says where m, read from a file that fails its checksum, has
// changed. It returns nil if no word has.
func explainEdit(path string, m *hw.Memory, locator string) error {
	first, last, same := locate(m, locator)
	switch {
	case same:
		return nil
	case first == last:
		return &DamageError{path, first, fmt.Errorf("wrong checksum: the word at address %d has changed since the export", first)}
	}
	return &DamageError{path, first, fmt.Errorf("wrong checksum: several words have changed since the export, the first of them from address %d to %d", first, last)}
}

// firstDifference returns the depth if the memories are equal.
func firstDifference(a, b *hw.Memory) int {
	x, y := newWord(a), newWord(b)
	for addr := 0; a != b && addr < a.Depth; addr++ {
		a.Word(addr, x)
		if b.Word(addr, y); !slices.Equal(x, y) {
			return addr
		}
	}
	return a.Depth
}

// some lists the first few names.
func some(names []string) string {
	const most = 3
	if len(names) > most {
		return fmt.Sprintf("%s and %d more", strings.Join(names[:most], ", "), len(names)-most)
	}
	return strings.Join(names, ", ")
}
