//go:build !linux

package bigmem

func askHugePages([]byte) {}
