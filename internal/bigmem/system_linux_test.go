package bigmem

import (
	"math"
	"testing"
	"testing/fstest"
)

func TestGroupLimit(t *testing.T) {
	for want, files := range map[int64]map[string]string{
		math.MaxInt64: {"proc/self/cgroup": "0::/\n", "sys/fs/cgroup/memory.max": "max\n"},
		4096:          {"proc/self/cgroup": "0::/job/step\n", "sys/fs/cgroup/job/memory.max": "4096\n", "sys/fs/cgroup/job/step/memory.max": "max\n"},
		8192:          {"proc/self/cgroup": "3:cpu:/a\n2:memory:/job\n", "sys/fs/cgroup/memory/job/memory.limit_in_bytes": "8192\n"},
	} {
		root := fstest.MapFS{}
		for name, text := range files {
			root[name] = &fstest.MapFile{Data: []byte(text)}
		}
		if got := groupLimit(root); got != want {
			t.Errorf("got %d, want %d", got, want)
		}
	}
}

func TestOnlyWholeArenasAreUsable(t *testing.T) {
	for free, want := range map[int64]int64{20 << 20: 20 << 20, 361 << 20: 320 << 20, 385 << 20: 320 << 20, 400 << 20: 384 << 20} {
		if got := usable(free); got != want {
			t.Errorf("of %d bytes: got %d, want %d", free, got, want)
		}
	}
}
