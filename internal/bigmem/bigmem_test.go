package bigmem

import (
	"slices"
	"strings"
	"testing"
	"unsafe"
)

func TestArenaGivesSeparateAlignedZeros(t *testing.T) {
	var a Arena
	defer a.Close()
	var all [][]uint32
	for i, n := range []int{1, 3, 5000, 1 << 20, 17, 300_000, 300_000} {
		s, err := Make[uint32](&a, n)
		if err != nil || len(s) != n || slices.Max(s) != 0 || uintptr(unsafe.Pointer(&s[0]))%cacheLine != 0 {
			t.Fatalf("slice %d is not %d aligned zeros, error %v", i, n, err)
		}
		for j := range s {
			s[j] = uint32(i + 1)
		}
		all = append(all, s)
	}
	for i, s := range all {
		if slices.Max(s) != uint32(i+1) {
			t.Errorf("slice %d was overwritten", i)
		}
	}
}

func TestCheckNamesTheAmount(t *testing.T) {
	if Limit() == 0 {
		t.Skip("this system does not tell its memory")
	}
	if err := Check(1<<20, "a little"); err != nil {
		t.Error(err)
	}
	if err := Check(3<<49, "the model"); err == nil || !strings.HasPrefix(err.Error(), "the model needs 1.5 PiB") {
		t.Errorf("got %v", err)
	}
}
