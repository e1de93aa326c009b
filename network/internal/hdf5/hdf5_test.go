package hdf5

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

func content(tb testing.TB, name string) []byte {
	tb.Helper()
	b, err := os.ReadFile(filepath.Join("testdata", name))
	if err != nil {
		tb.Fatal(err)
	}
	return b
}

func open(b []byte) (*Group, error) { return Open(bytes.NewReader(b), int64(len(b))) }

type array struct {
	Shape   []int
	Floats  []float64
	Strings []string
}

// collect reads all arrays at or under a member of a group.
func collect(into map[string]array, g *Group, path, name string) error {
	object, err := g.Open(name)
	if err != nil {
		return err
	}
	if d, ok := object.(*Dataset); ok {
		a := array{Shape: d.Shape}
		if d.IsText() {
			a.Strings, err = d.Strings()
		} else {
			a.Floats, err = d.Floats()
		}
		into[path+name] = a
		return err
	}
	return collectAll(into, object.(*Group), path+name+"/")
}

func collectAll(into map[string]array, g *Group, path string) error {
	for _, name := range g.Names() {
		if err := collect(into, g, path, name); err != nil {
			return err
		}
	}
	return nil
}

func readAll(b []byte) (map[string]array, error) {
	root, err := open(b)
	if err != nil {
		return nil, err
	}
	arrays := map[string]array{}
	return arrays, collectAll(arrays, root, "")
}

func counting(shape ...int) array {
	n := 1
	for _, size := range shape {
		n *= size
	}
	a := array{Shape: shape}
	for i := range n {
		a.Floats = append(a.Floats, float64(i))
	}
	return a
}

func wantError(t *testing.T, err error, want string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("got error %v, want one with %q", err, want)
	}
}

func TestValues(t *testing.T) {
	four := array{Shape: []int{4}, Floats: []float64{-128, 0, 3, 127}}
	for name, want := range map[string]map[string]array{
		"read.h5": {
			"int8": four, "big-int16": four, "int64": four, "float16": four, "big-float32": four, "float64": four,
			"uint8":       {Shape: []int{2}, Floats: []float64{0, 255}},
			"bool":        {Shape: []int{2}, Floats: []float64{1, 0}},
			"scalar":      {Floats: []float64{0.1}},
			"empty":       {Shape: []int{0}},
			"chunks":      counting(3, 5, 7), // in gzip chunks of 2 x 3 x 4
			"group/words": {Shape: []int{2, 2}, Strings: []string{"a", "ü", "", "long word"}},
		},
		"trees.h5": {"chunks": counting(199)}, // in 100 plain chunks, under a tree of two levels
	} {
		got, err := readAll(content(t, name))
		if diff := cmp.Diff(want, got); err != nil || diff != "" {
			t.Errorf("%s: error %v\n%s", name, err, diff)
		}
	}
}

func TestRefusedByName(t *testing.T) {
	for name, want := range map[string]string{
		"lzf":         `lzf compression; write the file again with compression="gzip"`,
		"shuffle":     "the shuffle filter",
		"fletcher32":  "the fletcher32 filter",
		"fixed":       "strings of fixed length",
		"complex":     "complex numbers",
		"long-double": "floats other than",
		"soft":        "a soft link",
		"non-ascii":   "a new-style group; use only ASCII in names",
		"ordered":     "track_order",
		"cycle":       "a group holds itself",
		"doubling":    "the same bytes again and again", // 12 groups, each linked twice from the one above
		"unwritten":   "never written",
		"holes":       "never written", // one chunk of a claimed 12.8 GB
		"huge":        "claims more than",
		"absent":      `"absent" is missing`,
	} {
		t.Run(name, func(t *testing.T) {
			root, err := open(content(t, "refused.h5"))
			if err != nil {
				t.Fatal(err)
			}
			wantError(t, collect(map[string]array{}, root, "", name), want)
		})
	}
	_, err := open(content(t, "latest.h5"))
	wantError(t, err, "without h5py's libver option")
	_, err = open([]byte("neurons: 3\n"))
	wantError(t, err, "not an HDF5 file")
}

func TestWrongKindOfMember(t *testing.T) {
	root, err := open(content(t, "read.h5"))
	if err != nil {
		t.Fatal(err)
	}
	_, err = root.Group("scalar")
	wantError(t, err, `"scalar" is not a group`)
	_, err = root.Dataset("group")
	wantError(t, err, `"group" is not an array`)
	scalar, err := root.Dataset("scalar")
	if err != nil {
		t.Fatal(err)
	}
	_, err = scalar.Strings()
	wantError(t, err, "numbers, not text")
}

func TestUnpackingHasALimit(t *testing.T) {
	root, err := open(content(t, "read.h5"))
	if err != nil {
		t.Fatal(err)
	}
	root.file.toUnpack = 8*48 - 1 // the array has 8 chunks of 48 bytes
	wantError(t, collect(map[string]array{}, root, "", "chunks"), "compression=None")
}

func TestCutFiles(t *testing.T) {
	b := content(t, "read.h5")
	for n := len(signature); n < len(b); n += 13 {
		_, err := readAll(b[:n])
		wantError(t, err, fmt.Sprintf("cut off after %d", n))

		// The same, where the superblock does not give it away.
		if cut := slices.Clone(b[:n]); n >= 96 && n < len(b)/2 {
			le.PutUint64(cut[40:], uint64(n))
			_, err = readAll(cut)
			wantError(t, err, "beyond its end")
		}
	}
}

// Gzip chunks carry a checksum, and their tree is checked against the shape, so no
// one changed byte there can change a value.
func TestDamagedChunks(t *testing.T) {
	b := content(t, "read.h5")
	start := bytes.Index(b, []byte("TREE\x01"))
	const entries, entrySize = 8, 48
	first := extent{le.Uint64(b[start+24+entrySize-8:]), uint64(le.Uint32(b[start+24:]))}
	for _, part := range []extent{{uint64(start), 24 + entries*entrySize}, first} {
		refused := 0
		for i := range part.size {
			b[part.address+i] ^= 2
			if got, err := readAll(b); err != nil {
				refused++
			} else if !cmp.Equal(got["chunks"], counting(3, 5, 7)) {
				t.Errorf("changing byte %d changed the values", part.address+i)
			}
			b[part.address+i] ^= 2
		}
		if refused < int(part.size/2) {
			t.Errorf("only %d of %d changes were refused", refused, part.size)
		}
	}
}

func TestTreeThatHoldsItself(t *testing.T) {
	b := content(t, "trees.h5")
	root := bytes.Index(b, []byte("TREE\x01\x01"))
	le.PutUint64(b[root+24+24:], uint64(root))
	_, err := readAll(b)
	wantError(t, err, "out of place")
}

func TestHeaderThatContinuesInItself(t *testing.T) {
	b := content(t, "trees.h5")
	message := le.Uint64(b[64:]) + 16
	le.PutUint16(b[message:], msgContinuation)
	le.PutUint64(b[message+8:], message)
	le.PutUint64(b[message+16:], 24)
	_, err := readAll(b)
	wantError(t, err, "again and again")
}

func FuzzRead(f *testing.F) {
	for _, name := range []string{"read.h5", "trees.h5", "refused.h5", "latest.h5"} {
		f.Add(content(f, name))
	}
	f.Fuzz(func(t *testing.T, b []byte) {
		root, err := open(b)
		if err != nil {
			return
		}
		for _, name := range root.Names() {
			arrays := map[string]array{}
			if collect(arrays, root, "", name) != nil {
				continue
			}
			for path, a := range arrays {
				if got, want := len(a.Floats)+len(a.Strings), len(counting(a.Shape...).Floats); got != want {
					t.Errorf("%s: %d values for the shape %v", path, got, a.Shape)
				}
			}
		}
	})
}
