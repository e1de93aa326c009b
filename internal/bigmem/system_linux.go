package bigmem

import (
	"io/fs"
	"math"
	"os"
	"path"
	"strconv"
	"strings"

	"golang.org/x/sys/unix"
)

// askHugePages is advice: without huge pages all works, only more slowly.
func askHugePages(chunk []byte) { _ = unix.Madvise(chunk, unix.MADV_HUGEPAGE) }

func limit() int64 {
	root := os.DirFS("/")
	least := groupLimit(root)
	var info unix.Sysinfo_t
	if unix.Sysinfo(&info) == nil {
		least = min(least, int64(info.Totalram)*int64(info.Unit))
	}
	var space unix.Rlimit
	if unix.Getrlimit(unix.RLIMIT_AS, &space) == nil && space.Cur < math.MaxInt64 {
		// The Go runtime reserves much address space that it never fills.
		size, _ := firstNumber(root, "proc/self/statm")
		least = min(least, max(1, usable(int64(space.Cur)-size*int64(os.Getpagesize()))))
	}
	return least
}

// usable returns how much of some free address space the heap can fill, which grows
// by whole arenas.
func usable(free int64) int64 {
	const arena, bookkeeping = 64 << 20, 8 << 20
	if free < arena+bookkeeping {
		return free
	}
	return (free - bookkeeping) / arena * arena
}

// groupLimit returns the lowest memory limit of this process's control group
// and of those above it, in either version of the interface.
func groupLimit(root fs.FS) int64 {
	least := int64(math.MaxInt64)
	groups, _ := fs.ReadFile(root, "proc/self/cgroup") // no file, no groups
	for line := range strings.Lines(string(groups)) {
		fields := strings.SplitN(strings.TrimSpace(line), ":", 3)
		if len(fields) < 3 || fields[1] != "" && fields[1] != "memory" {
			continue
		}
		file := "memory.max"
		if fields[1] == "memory" {
			file = "memory.limit_in_bytes"
		}
		for dir := path.Clean("/" + fields[2]); ; dir = path.Dir(dir) {
			if n, ok := firstNumber(root, path.Join("sys/fs/cgroup", fields[1], dir, file)); ok {
				least = min(least, n)
			}
			if dir == "/" {
				break
			}
		}
	}
	return least
}

func firstNumber(root fs.FS, name string) (int64, bool) {
	text, err := fs.ReadFile(root, name)
	if err != nil {
		return 0, false
	}
	word, _, _ := strings.Cut(strings.TrimSpace(string(text)), " ")
	n, err := strconv.ParseInt(word, 10, 64)
	return n, err == nil
}
