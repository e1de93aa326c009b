//go:build linux || darwin

package rtlgen

import "golang.org/x/sys/unix"

// freeSpace returns the bytes that may still be written below dir, if that is known.
func freeSpace(dir string) (bytes int64, known bool) {
	var s unix.Statfs_t
	if unix.Statfs(dir, &s) != nil || s.Blocks == 0 {
		return 0, false
	}
	return int64(s.Bavail * uint64(s.Bsize)), true
}
