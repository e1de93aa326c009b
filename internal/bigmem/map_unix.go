//go:build unix

package bigmem

import "golang.org/x/sys/unix"

func mapMemory(size int) ([]byte, error) {
	return unix.Mmap(-1, 0, size, unix.PROT_READ|unix.PROT_WRITE, unix.MAP_PRIVATE|unix.MAP_ANON)
}

// unmapMemory cannot fail on what mapMemory returned.
func unmapMemory(chunk []byte) { _ = unix.Munmap(chunk) }
