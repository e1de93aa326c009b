package matrix

import (
	"archive/zip"
	"bytes"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"codeberg.org/sbinet/npyio/npy"
	"github.com/google/go-cmp/cmp"
	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"

	"github.com/spikefit/spikefit/internal/testenv"
	ft "github.com/spikefit/spikefit/network/internal/filetest"
	"github.com/spikefit/spikefit/network/internal/input"
	"github.com/spikefit/spikefit/network/internal/table"
	"github.com/spikefit/spikefit/network/internal/vocab"
)

func sparseFile(format, first, second string, a, b []int64, data []float64) string {
	return ft.Savez("format", ft.Array("|S3", false, "", []byte(format)), "shape", ft.Ints(3, 4),
		first, ft.Ints(a...), second, ft.Ints(b...), "data", ft.Floats("", data...))
}

func read(data, name string) (m *Matrix, err error) {
	_, err = ft.Read("m", data, func(f *input.File) (err error) {
		m, err = Read(f, Options{Options: table.Options{Array: name}, Schema: vocab.Synapses("pA", "", ""), Column: vocab.Weight, ArrayKey: "array", Cols: 4})
		return err
	})
	return m, err
}

func isSample(m *Matrix) bool {
	return m.Fit(3, 4) && slices.Equal(m.Entries, []Entry{{0, 1, 1.5}, {0, 3, -2}, {2, 0, 0.25}, {2, 2, 3}})
}

const banner = "%%MatrixMarket matrix "

var (
	nan     = math.NaN()
	byRows  = ft.Floats("3, 4", 0, 1.5, 0, -2, 0, 0, 0, 0, 0.25, 0, 3, 0)
	layouts = map[string]string{
		"rows":    byRows,
		"gzip":    ft.Gzip(byRows),
		"columns": ft.Array(">f4", true, "3, 4", []float32{0, 0, 0.25, 1.5, 0, 0, 0, 0, 3, -2, 0, 0}),
		"float16": ft.Array("<f2", false, "3L, 4L", []uint16{0, 0x3e00, 0, 0xc000, 0, 0, 0, 0, 0x3400, 0, 0x4200, 0}),
		"flat":    ft.Floats("", 0, 1.5, 0, -2, 0, 0, 0, 0, 0.25, 0, 3, 0),
		"NaN":     ft.Floats("3, 1, 4", nan, 1.5, nan, -2, nan, nan, nan, 0, 0.25, nan, 3, nan),
		"archive": ft.Archive(zip.Deflate, "arr_0", byRows),
		"csr":     sparseFile("csr", "indptr", "indices", []int64{0, 2, 3, 5}, []int64{3, 1, 1, 0, 2}, []float64{-2, 1.5, 0, 0.25, 3}),
		"csc":     sparseFile("csc", "indptr", "indices", []int64{0, 1, 2, 3, 4}, []int64{2, 0, 2, 0}, []float64{0.25, 1.5, 3, -2}),
		"coo":     sparseFile("coo", "row", "col", []int64{2, 0, 0, 2, 2}, []int64{2, 1, 3, 0, 2}, []float64{1, 1.5, -2, 0.25, 2}),

		"savetxt":          "# my weights\n0.0e+00 1.5e+00 0 -2\n0 0 0 0 # silent\n.25 nan 3 0\n",
		"spreadsheet":      "Layer 1;;;\r\nDate;2024-05-01;;\r\n\r\n0;1,5;0;-2\r\n0;0;0;0\r\n0,25;0;3;0\r\n;;;\r\n",
		"pandas":           ",0,1,2,3\n0,,1.5,,-2.0\n1,,,,\n2,0.25,,3.0,\n",
		"pandas, no index": "0,1,2,3\n0.0,1.5,0.0,-2.0\n0.0,0.0,0.0,0.0\n0.25,0.0,3.0,0.0\n",
		"empty cells":      ",1.5,,-2\n0,,,\n0.25,,3,\n",
		"R":                "\"\",\"V1\",\"V2\",\"V3\",\"V4\"\n\"1\",NA,1.5,0,-2\n\"2\",0,0,0,0\n\"3\",0.25,0,3,0\n",
		"labels":           "pre\tA\tB\tC\tD\nX\t0\t1.5\t0\t-2\nY\t0\t0\t0\t0\nZ\t0.25\t0\t3\t0\n",
		"Markdown":         "| | a | b | c | d |\n|---|---|---|---|---|\n| x | 0 | 1.5 | 0 | -2 |\n| y | 0 | 0 | 0 | 0 |\n| z | 0.25 | 0 | 3 | 0 |\n",
		"one column":       "0\n1.5\n0\n-2\n0\n0\n0\n0\n0.25\n0\n3\n0\n",
		"unit in a title":  "# weights in nA\n0 0.0015 0 -0.002\n0 0 0 0\n0.00025 0 0.003 0\n",

		"market":       banner + "coordinate real general\n% a note\n\n3 4 5\n3 3 1\n1 2 1.5\n1 4 -2\n3 1 .25\n3 3 2\n",
		"market array": "%%matrixmarket MATRIX array real general\r\n3 4\r\n0\n0\n0.25\n1.5\n0\n0\n0\n0\n3\n-2\n0\n0\n",
	}
)

func TestLayouts(t *testing.T) {
	for name, data := range layouts {
		if got, err := read(data, ""); err != nil || !isSample(got) {
			t.Errorf("%s: got %+v, %v", name, got, err)
		}
	}
}

// The entries are those of scipy.io.mmread.
func TestMarketSymmetries(t *testing.T) {
	for text, want := range map[string][]Entry{
		"coordinate integer symmetric\n2 2 2\n1 1 5\n2 1 7\n": {{0, 0, 5}, {0, 1, 7}, {1, 0, 7}},
		"coordinate real skew-symmetric\n2 2 1\n2 1 7\n":      {{0, 1, -7}, {1, 0, 7}},
		"coordinate pattern symmetric\n2 2 1\n2 1\n":          {{0, 1, 1}, {1, 0, 1}},
		"array real symmetric\n2 2\n1\n2\n3\n":                {{0, 0, 1}, {0, 1, 2}, {1, 0, 2}, {1, 1, 3}},
		"array real skew-symmetric\n3 3\n1\n0\n3\n":           {{0, 1, -1}, {1, 0, 1}, {1, 2, -3}, {2, 1, 3}},
	} {
		if got, err := read(banner+text, ""); err != nil || !cmp.Equal(got.Entries, want) {
			t.Errorf("%q: got %v, %v", text, got, err)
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
		data, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		got, err := read(string(data), "")
		if err != nil && strings.Contains(err.Error(), "arrays") {
			got, err = read(string(data), "w")
		}
		if err != nil || !isSample(got) {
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
		m, err := read(b.String(), "")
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
	two := ft.Savez("weights", byRows, "delays", byRows)
	damaged := []byte(ft.Savez("w", byRows))
	damaged[strings.Index(string(damaged), byRows)+len(byRows)-2]++
	for _, c := range []struct{ data, name, want string }{
		{ft.Savez("w", "1,2,3\n4,5,6\n"), "", "not a NumPy array"},
		{byRows[:len(byRows)-1], "", "cut short"},
		{byRows + byRows, "", "more data follows"},
		{ft.Array("|O", false, "", []byte{}), "", "pickled"},
		{ft.Array("<c16", false, "1, 1", []float64{1, 1}), "", "not real numbers"},
		{ft.Floats("2, 2, 2", 1), "", "shape [2 2 2]"},
		{ft.Floats("100000, 100000", 1), "", "cut short"},
		{ft.Floats("4294967296, 4294967296", 1), "", "exceeds the limit"},
		{ft.Floats("1, 2", 1, math.Inf(1)), "", "the entry [0, 1] is +Inf"},
		{two, "", "holds 2 arrays"},
		{two, "weight", `did you mean "weights"?`},
		{string(damaged), "", "checksum"},
		{sparseFile("dia", "a", "b", nil, nil, nil), "", "tocsr"},
		{sparseFile("coo", "row", "col", []int64{3}, []int64{0}, []float64{1}), "", "do not fit"},
		{sparseFile("coo", "row", "col", []int64{-1}, []int64{0}, []float64{1}), "", `"row" holds -1`},
		{sparseFile("csr", "indptr", "indices", []int64{0, 2, 0, 1}, []int64{0}, []float64{1}), "", "do not fit"},
		{ft.Archive(zip.Deflate, "w", ft.Array("|b1", false, "4096, 2048", bytes.Repeat([]byte{1}, 1<<23))), "", "expands more than"},

		{"1 2 3\n4 5\n", "", "m:2: 2 numbers, but the first row has 3"},
		{"1,2,3\n4,5,6,7\n", "", "m:2: 4 numbers, but the first row has 3"},
		{"1,x,3\n4,5,6\n", "", `m:1: weight: "x" is not a finite number`},
		{"1O.5\n3\n", "", `m:1: weight: "1O.5" is not a finite number`},
		{"1 2\n3 inf\n", "", `m:2: weight: "inf" is not a finite number`},
		{"source,target,weight\n0,1,5\n", "", "m:1: the header names the columns"},
		{"# columns = ['i', 'j', 'd', 'e', 'l', 'a', 'y']\n1 2\n", "", "no matrix of weights"},
		{",1,2\n0.5,3,4\n", "", `m:2: "0.5" is no label of a row`},

		{banner + "coordinate complex general\n1 1 0\n", "", "m:1: a Matrix Market file of complex values"},
		{banner + "coordinate real general\n2 2 2\n1 1 5\n", "", "cut short"},
		{banner + "coordinate real general\n2 2 1\n1 1 5\n1 2 5\n", "", "m:4: there are more entries"},
		{banner + "coordinate real general\n2 2 1\n0 1 5\n", "", "m:3: 0, 1 is no place"},
		{banner + "coordinate real symmetric\n2 2 2\n1 2 5\n2 1 5\n", "", "both halves"},
		{banner + "coordinate real symmetric\n2 3 0\n", "", "not square"},
	} {
		if _, err := read(c.data, c.name); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %q", err, c.want)
		}
	}
}

func checkInside(t *testing.T, file string) {
	m, err := read(file, "")
	if err != nil {
		return
	}
	m.Fit(3, 4)
	if slices.ContainsFunc(m.Entries, func(e Entry) bool {
		return int64(e.Row) >= m.Rows || int64(e.Col) >= m.Cols || math.IsNaN(e.Value)
	}) || !slices.IsSortedFunc(m.Entries, Compare) {
		t.Fatalf("an entry lies outside %v", m)
	}
}

func FuzzNumPy(f *testing.F) {
	for _, data := range layouts {
		if strings.Contains(data, "NUMPY") {
			f.Add(data, []byte{0, 1, 2, 2}, []byte{1, 3})
		}
	}
	indices := func(b []byte) (list []int64) {
		for _, x := range b {
			list = append(list, int64(int8(x)))
		}
		return list
	}
	f.Fuzz(func(t *testing.T, data string, first, second []byte) {
		// Checksums would keep changed bytes from reaching the sparse reader.
		if len(first)%4 == 0 {
			format := [][]string{{"csr", "indptr", "indices"}, {"coo", "row", "col"}}[len(data)%2]
			checkInside(t, sparseFile(format[0], format[1], format[2], indices(first), indices(second), slices.Repeat([]float64{1}, len(second))))
		}
		checkInside(t, data)
	})
}

func FuzzMarket(f *testing.F) {
	f.Add(uint8(0), "3 4 2\n3 3 1\n% c\n1 2 1.5\n")
	f.Add(uint8(7), "2 2\n1\n2\n3\n")
	f.Fuzz(func(t *testing.T, kind uint8, body string) {
		checkInside(t, fmt.Sprintf("%s%s %s %s\n%s", banner, []string{"coordinate", "array"}[kind%2], []string{"real", "pattern"}[kind/8%2],
			[]string{"general", "skew-symmetric", "", "symmetric"}[kind/2%4], body))
	})
}
