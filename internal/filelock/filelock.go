// Package filelock lets a process say "I am working on this" to other processes.
// A lock ends with its process, however that ends.
package filelock

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
)

// ErrHeld is the error of trying a lock that someone else holds.
var ErrHeld = errors.New("the lock is held")

// A Lock is a file that exists while it is held, or until it is next released
// if its holder was killed.
type Lock struct {
	file *os.File
	// Exclusive is false on a file system without locks, which grants every one.
	Exclusive bool
}

// maxTries bounds how often Try starts again because its file or folder went away.
const maxTries = 100

// Try takes the lock at path without waiting. It makes the folder, again if
// another process removes it meanwhile. A folder that holds a lock is not empty,
// and so is safe from those who tidy up empty ones.
func Try(path string) (l *Lock, err error) {
	for range maxTries {
		// MkdirAll reports a folder that came and went as one that exists.
		if l, err = try(path); !errors.Is(err, fs.ErrNotExist) && !errors.Is(err, fs.ErrExist) {
			break
		}
	}
	return l, err
}

func try(path string) (*Lock, error) {
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return nil, err
	}
	f, err := os.OpenFile(path, os.O_RDWR|os.O_CREATE, 0o666)
	if err != nil {
		return nil, err
	}
	lockErr := lock(f)
	switch {
	case errors.Is(lockErr, errBusy):
		err = ErrHeld
	case !inPlace(f): // the last holder released it after we opened it
		err = &fs.PathError{Op: "lock", Path: path, Err: fs.ErrNotExist}
	default:
		return &Lock{file: f, Exclusive: lockErr == nil}, nil
	}
	f.Close()
	return nil, err
}

// inPlace reports whether f is still the file that its name leads to.
func inPlace(f *os.File) bool {
	opened, err := f.Stat()
	if err != nil {
		return false
	}
	named, err := os.Stat(f.Name())
	return err == nil && os.SameFile(opened, named)
}

// Release ends the lock and removes its file.
func (l *Lock) Release() {
	err := os.Remove(l.file.Name())
	l.file.Close()
	if err != nil {
		os.Remove(l.file.Name()) // Windows removes no open file
	}
}
