// Package store keeps the results of long computations in a folder that
// processes may share.
//
// An entry is one file, named by its key and replaced atomically. It starts with
// a SHA-256 sum of the key and the value, so a damaged or misplaced entry reads
// as absent.
package store

import (
	"bytes"
	"context"
	"crypto/sha256"
	"encoding/gob"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"time"

	"github.com/rogpeppe/go-internal/lockedfile"

	"github.com/spikefit/spikefit/internal/outdir"
)

// entryName matches the only files that a Store ever deletes.
var entryName = regexp.MustCompile(`^[0-9a-f]{64}\.golden$`)

// A Key is the hash of all that determines a value.
type Key [sha256.Size]byte

// NewKey hashes values whose Go syntax shows all that matters of them.
func NewKey(parts ...any) Key {
	h := sha256.New()
	for _, part := range parts {
		fmt.Fprintf(h, "%#v\n", part)
	}
	return Key(h.Sum(nil))
}

// A Store is a folder of entries. With an empty Dir it keeps nothing.
type Store struct {
	Dir      string
	MaxBytes int64 // beyond which the entries least recently used are deleted
}

func (s Store) path(k Key) string { return filepath.Join(s.Dir, fmt.Sprintf("%x.golden", k)) }

func checksum(k Key, payload []byte) []byte {
	h := sha256.New()
	h.Write(k[:])
	h.Write(payload)
	return h.Sum(nil)
}

// Get decodes an entry into value, and reports whether there was a sound one.
func (s Store) Get(k Key, value any) bool {
	if s.Dir == "" {
		return false
	}
	data, err := os.ReadFile(s.path(k))
	if err != nil || len(data) < sha256.Size {
		return false
	}
	sum, payload := data[:sha256.Size], data[sha256.Size:]
	if !bytes.Equal(sum, checksum(k, payload)) || gob.NewDecoder(bytes.NewReader(payload)).Decode(value) != nil {
		return false
	}
	_ = os.Chtimes(s.path(k), time.Time{}, time.Now()) // only orders the deletions
	return true
}

// Put writes an entry.
func (s Store) Put(k Key, value any) error {
	if s.Dir == "" {
		return nil
	}
	var payload bytes.Buffer
	if err := gob.NewEncoder(&payload).Encode(value); err != nil {
		return err
	}
	defer s.trim()
	return outdir.Replace(s.path(k), func(w io.Writer) error {
		_, err := io.Copy(w, io.MultiReader(bytes.NewReader(checksum(k, payload.Bytes())), &payload))
		return err
	})
}

// trim deletes entries beyond MaxBytes, and unfinished ones, as far as it can.
func (s Store) trim() {
	outdir.Tidy(s.Dir)
	files, _ := os.ReadDir(s.Dir)
	var entries []fs.FileInfo
	for _, f := range files {
		if info, err := f.Info(); err == nil && entryName.MatchString(f.Name()) {
			entries = append(entries, info)
		}
	}
	slices.SortFunc(entries, func(a, b fs.FileInfo) int { return b.ModTime().Compare(a.ModTime()) })
	var total int64
	for _, e := range entries {
		if total += e.Size(); total > s.MaxBytes {
			_ = os.Remove(filepath.Join(s.Dir, e.Name()))
		}
	}
}

// Lock waits until no other process is computing the value of k, and keeps the
// others waiting until unlock is called or this process ends. The lock only
// saves work, so it is skipped where the folder cannot give one. The only error
// is that of ctx.
func (s Store) Lock(ctx context.Context, k Key) (unlock func(), err error) {
	if s.Dir == "" {
		return func() {}, nil
	}
	locked := make(chan func())
	go func() {
		unlock := lock(s.path(k) + ".lock")
		select {
		case locked <- unlock:
		case <-ctx.Done():
			unlock()
		}
	}()
	select {
	case unlock := <-locked:
		return unlock, nil
	case <-ctx.Done():
		return nil, ctx.Err()
	}
}

func lock(path string) (unlock func()) {
	_ = os.MkdirAll(filepath.Dir(path), 0o777) // if this fails, so does the lock
	release, err := lockedfile.MutexAt(path).Lock()
	if err != nil {
		return func() {}
	}
	return func() {
		release()
		_ = os.Remove(path)
	}
}
