//go:build unix

package filelock

import (
	"os"

	"golang.org/x/sys/unix"
)

const errBusy = unix.EWOULDBLOCK

// lock locks f until it is closed, or returns errBusy if someone else has.
func lock(f *os.File) error { return unix.Flock(int(f.Fd()), unix.LOCK_EX|unix.LOCK_NB) }
