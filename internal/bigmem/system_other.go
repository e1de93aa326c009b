//go:build !linux && !darwin && !windows

package bigmem

func limit() int64 { return 0 }
