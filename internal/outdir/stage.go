package outdir

import (
	"crypto/rand"
	"errors"
	"os"
	"path/filepath"
	"strings"

	"github.com/spikefit/spikefit/internal/filelock"
)

const (
	stagePrefix = ".spikefit-partial-"
	lockSuffix  = ".lock"
)

// A stage is a hidden name for a file or folder that is not whole yet. A lock
// beside it tells others that its process is alive.
type stage struct {
	path string
	lock *filelock.Lock
}

// newStage reserves a name in dir, which it makes if need be.
func newStage(dir string) (*stage, error) {
	for {
		// Tidy can come between the making of a lock and its taking.
		if s, err := takeStage(filepath.Join(dir, stagePrefix+rand.Text())); !errors.Is(err, filelock.ErrHeld) {
			return s, err
		}
	}
}

func takeStage(path string) (*stage, error) {
	lock, err := filelock.Try(path + lockSuffix)
	if err != nil {
		return nil, err
	}
	return &stage{path, lock}, nil
}

func (s *stage) remove() {
	os.RemoveAll(s.path)
	s.lock.Release()
}

// Tidy removes the unfinished files that killed processes have left in dir, as
// far as it can. Where the file system has no locks to tell the living by, it
// removes none.
func Tidy(dir string) {
	entries, _ := os.ReadDir(dir)
	for _, e := range entries {
		if !strings.HasPrefix(e.Name(), stagePrefix) {
			continue
		}
		switch s, err := takeStage(filepath.Join(dir, strings.TrimSuffix(e.Name(), lockSuffix))); {
		case err != nil:
		case s.lock.Exclusive:
			s.remove()
		default:
			s.lock.Release()
		}
	}
}

// Prepare makes the folder of a store, sees that it takes files, and tidies it.
func Prepare(dir string) error {
	s, err := newStage(dir)
	if err != nil {
		return writeError(dir, err)
	}
	defer s.remove()
	Tidy(dir)
	return nil
}
