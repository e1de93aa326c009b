package matrix

import (
	"archive/zip"
	"bytes"
	"encoding/binary"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"codeberg.org/sbinet/npyio/npy"
	"github.com/google/go-cmp/cmp"
	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"

	"github.com/spikefit/spikefit/internal/testenv"
)

// npyFile lays out a .npy file by hand. values is a slice of the type that descr names.
func npyFile(descr, fortran, shape string, values any) []byte {
	header := fmt.Sprintf("{'descr': '%s', 'fortran_order': %s, 'shape': (%s), }\n", descr, fortran, shape)
	data := binary.LittleEndian.AppendUint16([]byte("\x93NUMPY\x01\x00"), uint16(len(header)))
	var order binary.ByteOrder = binary.LittleEndian
	if descr[0] == '>' {
		order = binary.BigEndian
	}
	data, _ = binary.Append(append(data, header...), order, values)
	return data
}

func npzFile(method uint16, arrays map[string][]byte) []byte {
	var b bytes.Buffer
	archive := zip.NewWriter(&b)
	for name, data := range arrays {
		w, _ := archive.CreateHeader(&zip.FileHeader{Name: name + ".npy", Method: method})
		_, _ = w.Write(data)
	}
	archive.Close()
	return b.Bytes()
}

func sparseFile(format, first, second string, a, b []int32, data []float64) []byte {
	list := func(x []int32) []byte { return npyFile("<i4", "False", fmt.Sprint(len(x), ","), x) }
	return npzFile(zip.Store, map[string][]byte{
		"format": npyFile("|S3", "False", "", []byte(format)), "shape": list([]int32{3, 4}),
		first: list(a), second: list(b), "data": npyFile("<f8", "False", fmt.Sprint(len(data), ","), data),
	})
}

func readBytes(data []byte, name string) (*Matrix, error) {
	return Read(bytes.NewReader(data), int64(len(data)), Choice{name, "choose one"})
}

var (
	sample  = &Matrix{3, 4, []Entry{{0, 1, 1.5}, {0, 3, -2}, {2, 0, 0.25}, {2, 2, 3}}}
	byRows  = npyFile("<f8", "False", "3, 4", []float64{0, 1.5, 0, -2, 0, 0, 0, 0, 0.25, 0, 3, 0})
	layouts = map[string][]byte{
		"rows":    byRows,
		"columns": npyFile(">f4", "True", "3, 4", []float32{0, 0, 0.25, 1.5, 0, 0, 0, 0, 3, -2, 0, 0}),
		"float16": npyFile("<f2", "False", "3L, 4L", []uint16{0, 0x3e00, 0, 0xc000, 0, 0, 0, 0, 0x3400, 0, 0x4200, 0}),
		"archive": npzFile(zip.Deflate, map[string][]byte{"arr_0": byRows}),
		"csr":     sparseFile("csr", "indptr", "indices", []int32{0, 2, 3, 5}, []int32{3, 1, 1, 0, 2}, []float64{-2, 1.5, 0, 0.25, 3}),
		"csc":     sparseFile("csc", "indptr", "indices", []int32{0, 1, 2, 3, 4}, []int32{2, 0, 2, 0}, []float64{0.25, 1.5, 3, -2}),
		"coo":     sparseFile("coo", "row", "col", []int32{2, 0, 0, 2, 2}, []int32{2, 1, 3, 0, 2}, []float64{1, 1.5, -2, 0.25, 2}),
	}
)

func TestLayouts(t *testing.T) {
	for name, data := range layouts {
		if got, err := readBytes(data, ""); err != nil || !cmp.Equal(got, sample) {
			t.Errorf("%s: got %v, %v", name, got, err)
		}
	}
}

// The files were written by NumPy and SciPy, and all hold the sample.
func TestNumPysFiles(t *testing.T) {
	paths, _ := filepath.Glob(filepath.Join(testenv.Shared(t, "samples", "numpy"), "*.np?"))
	if len(paths) == 0 {
		t.Fatal("no samples")
	}
	for _, path := range paths {
		got, err := ReadFile(path, Choice{})
		if err != nil && strings.Contains(err.Error(), "arrays") {
			got, err = ReadFile(path, Choice{Name: "w"})
		}
		if err != nil || !cmp.Equal(got, sample) {
			t.Errorf("%s: got %v, %v", path, got, err)
		}
	}
}

func TestRoundTripThroughNpyio(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		rows, cols := rapid.IntRange(1, 9).Draw(t, "rows"), rapid.IntRange(1, 9).Draw(t, "cols")
		want := mat.NewDense(rows, cols, rapid.SliceOfN(rapid.Float64(), rows*cols, rows*cols).Draw(t, "values"))
		var b bytes.Buffer
		if err := npy.Write(&b, want); err != nil {
			t.Fatal(err)
		}
		m, err := readBytes(b.Bytes(), "")
		if err != nil {
			t.Fatal(err)
		}
		m.Transpose()
		got := mat.NewDense(int(m.Rows), int(m.Cols), nil)
		for _, e := range m.Entries {
			got.Set(int(e.Row), int(e.Col), e.Value)
		}
		if !mat.Equal(got, want.T()) {
			t.Fatalf("got %v", m)
		}
	})
}

func TestRefusals(t *testing.T) {
	two := npzFile(zip.Store, map[string][]byte{"weights": byRows, "delays": byRows})
	damaged := npzFile(zip.Store, map[string][]byte{"w": byRows})
	damaged[bytes.Index(damaged, byRows)+len(byRows)-2]++
	for _, c := range []struct {
		data       []byte
		name, want string
	}{
		{[]byte("1,2,3\n4,5,6\n"), "", "not a NumPy array"},
		{byRows[:len(byRows)-1], "", "cut short"},
		{slices.Concat(byRows, byRows), "", "more data follows"},
		{npyFile("|O", "False", "", []byte{}), "", "pickled"},
		{npyFile("<c16", "False", "1, 1", []float64{1, 1}), "", "not real numbers"},
		{npyFile("<f8", "False", "1, 1, 1", []float64{1}), "", "shape [1 1 1]"},
		{npyFile("<f8", "False", "100000, 100000", []float64{1}), "", "cut short"},
		{npyFile("<f8", "False", "4294967296, 4294967296", []float64{1}), "", "exceeds the limit"},
		{npyFile("<f8", "False", "1, 2", []float64{1, math.NaN()}), "", "the entry [0, 1] is NaN"},
		{two, "", "holds 2 arrays"},
		{two, "weight", `did you mean "weights"?`},
		{damaged, "", "checksum"},
		{sparseFile("dia", "a", "b", nil, nil, nil), "", "tocsr"},
		{sparseFile("coo", "row", "col", []int32{3}, []int32{0}, []float64{1}), "", "do not fit"},
		{sparseFile("coo", "row", "col", []int32{-1}, []int32{0}, []float64{1}), "", `"row" holds -1`},
		{sparseFile("csr", "indptr", "indices", []int32{0, 2, 0, 1}, []int32{0}, []float64{1}), "", "do not fit"},
		{npzFile(zip.Deflate, map[string][]byte{"w": npyFile("|b1", "False", "4096, 2048", bytes.Repeat([]byte{1}, 1<<23))}), "", "expands more than"},
	} {
		if _, err := readBytes(c.data, c.name); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %q", err, c.want)
		}
	}
}

func FuzzRead(f *testing.F) {
	for _, data := range layouts {
		f.Add(data, []byte{0, 1, 2, 2}, []byte{1, 3})
	}
	indices := func(b []byte) (list []int32) {
		for _, x := range b {
			list = append(list, int32(int8(x)))
		}
		return list
	}
	f.Fuzz(func(t *testing.T, data, first, second []byte) {
		// Checksums would keep changed bytes from reaching the sparse reader.
		ones := slices.Repeat([]float64{1}, len(second))
		for _, file := range [][]byte{
			data,
			sparseFile("csr", "indptr", "indices", indices(first), indices(second), ones),
			sparseFile("coo", "row", "col", indices(first), indices(second), ones),
		} {
			m, err := readBytes(file, "")
			if err == nil && slices.ContainsFunc(m.Entries, func(e Entry) bool { return int64(e.Row) >= m.Rows || int64(e.Col) >= m.Cols }) {
				t.Fatalf("an entry lies outside %v", m)
			}
		}
	})
}
