package outdir

import (
	"bytes"
	"encoding/json"
	"hash/crc32"
	"io"
	"os"
	"path/filepath"
	"slices"

	"github.com/rogpeppe/go-internal/lockedfile"
)

const (
	ledgerName    = ".spikefit-files"
	ledgerVersion = 1
)

// An entry is one line of a ledger, in JSON.
type entry struct {
	Version int    `json:"version"`
	Owner   string `json:"owner"`
	File    string `json:"file"`
	digest
}

type digest struct {
	Size  int64  `json:"size"`
	CRC32 uint32 `json:"crc32"`
}

// A ledger lists the files that spikefit wrote in a folder. It is locked while
// open, so that two processes commit in turn.
type ledger struct {
	file    *lockedfile.File
	entries []entry
	digests map[string][]digest // by file name
}

// openLedger skips damaged lines, whose files then count as the user's.
func openLedger(path string) (*ledger, error) {
	f, err := lockedfile.Edit(path)
	if err != nil {
		return nil, writeError(path, err)
	}
	data, err := io.ReadAll(f)
	if err != nil {
		f.Close()
		return nil, err
	}
	l := &ledger{file: f, digests: map[string][]digest{}}
	for line := range bytes.Lines(data) {
		var e entry
		if json.Unmarshal(line, &e) == nil && e.Version == ledgerVersion && filepath.IsLocal(e.File) {
			l.entries = append(l.entries, e)
			l.digests[e.File] = append(l.digests[e.File], e.digest)
		}
	}
	return l, nil
}

func (l *ledger) close() { l.file.Close() }

// save overwrites the ledger in place, without emptying it first, so that a
// full disk cannot cost the lines that entries starts with.
func (l *ledger) save(entries []entry) error {
	var buf bytes.Buffer
	enc := json.NewEncoder(&buf)
	for _, e := range entries {
		if err := enc.Encode(e); err != nil {
			return err
		}
	}
	if _, err := l.file.WriteAt(buf.Bytes(), 0); err != nil {
		return err
	}
	return l.file.Truncate(int64(buf.Len()))
}

func (l *ledger) lists(name string) bool { return len(l.digests[name]) > 0 }

// vouchesFor reports whether path is a plain file with content that spikefit
// wrote under this name.
func (l *ledger) vouchesFor(name, path string) bool {
	if info, err := os.Lstat(path); err != nil || !info.Mode().IsRegular() || !l.lists(name) {
		return false
	}
	got, err := digestOf(path)
	return err == nil && slices.Contains(l.digests[name], got)
}

func digestOf(path string) (digest, error) {
	f, err := os.Open(path)
	if err != nil {
		return digest{}, err
	}
	defer f.Close()
	h := crc32.NewIEEE()
	size, err := io.Copy(h, f)
	return digest{size, h.Sum32()}, err
}
