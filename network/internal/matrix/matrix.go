// Package matrix reads NumPy's .npy and .npz files and SciPy's sparse .npz files.
package matrix

import (
	"archive/zip"
	"cmp"
	"fmt"
	"io"
	"math"
	"os"
	"slices"
	"strings"

	"github.com/spikefit/spikefit/internal/bigmem"
	"github.com/spikefit/spikefit/internal/config"
	"github.com/spikefit/spikefit/internal/textfile"
)

// The limits on decompression. Zeros pack a thousand to one, and are cheap to
// skip, so bytes have a wider allowance than the numbers that are kept.
const (
	freeBytes   = 1 << 30
	freeNumbers = 1 << 22
	maxRatio    = 100 // beyond those, for each byte of the file
)

// A Matrix is the entries that are not zero, sorted by row and then column. They
// are finite. A one-dimensional array is one row.
type Matrix struct {
	Rows, Cols int64
	Entries    []Entry
}

// An Entry is one element of a Matrix.
type Entry struct {
	Row, Col uint32
	Value    float64
}

// Compare orders entries by row and then column.
func Compare(a, b Entry) int { return cmp.Or(cmp.Compare(a.Row, b.Row), cmp.Compare(a.Col, b.Col)) }

// Transpose swaps rows and columns.
func (m *Matrix) Transpose() {
	m.Rows, m.Cols = m.Cols, m.Rows
	for i, e := range m.Entries {
		m.Entries[i].Row, m.Entries[i].Col = e.Col, e.Row
	}
	slices.SortFunc(m.Entries, Compare)
}

// A Choice picks an array in a .npz file. Name may be empty if there is only one.
type Choice struct {
	Name   string
	Remedy string // tells the user how to give Name
}

// ReadFile reads the matrix in a file, whose content shows its format.
func ReadFile(path string, choice Choice) (*Matrix, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, textfile.PathError(path, err)
	}
	defer f.Close()
	info, err := f.Stat()
	if err != nil {
		return nil, textfile.PathError(path, err)
	}
	m, err := Read(f, info.Size(), choice)
	if err != nil {
		return nil, textfile.PathError(path, err)
	}
	return m, nil
}

// Read reads the matrix in the size bytes of src.
func Read(src io.ReaderAt, size int64, choice Choice) (*Matrix, error) {
	r := &reader{size: size}
	var magic [2]byte
	if n, _ := src.ReadAt(magic[:], 0); string(magic[:n]) != "PK" {
		if choice.Name != "" {
			return nil, fmt.Errorf("only a .npz file has named arrays, such as %q", choice.Name)
		}
		a, err := newArray(io.NewSectionReader(src, 0, size))
		if err != nil {
			return nil, err
		}
		return r.dense(a)
	}
	archive, err := zip.NewReader(src, size)
	if err != nil {
		return nil, fmt.Errorf("damaged .npz file: %w", err)
	}
	r.members = archive.File
	for _, f := range archive.File {
		r.names = append(r.names, strings.TrimSuffix(f.Name, ".npy"))
	}
	switch {
	case choice.Name == "" && r.has("format") && r.has("shape") && r.has("data"):
		return r.sparse()
	case choice.Name == "" && len(r.names) != 1:
		return nil, fmt.Errorf("holds %d arrays (%.200s); %s", len(r.names), strings.Join(r.names, ", "), choice.Remedy)
	case choice.Name == "":
		choice.Name = r.names[0]
	}
	a, err := r.open(choice.Name)
	if err != nil {
		return nil, err
	}
	return r.dense(a)
}

// A reader reads one file within the limits.
type reader struct {
	size    int64
	members []*zip.File
	names   []string // of the members
}

func (r *reader) has(name string) bool { return slices.Contains(r.names, name) }

func (r *reader) open(name string) (*array, error) {
	i := slices.Index(r.names, name)
	if i < 0 {
		return nil, fmt.Errorf("no array is called %q; %s", name, config.Hint(name, r.names))
	}
	if r.members[i].UncompressedSize64 > uint64(freeBytes+maxRatio*r.size) {
		return nil, errExpands
	}
	data, err := r.members[i].Open() // holds nothing that needs closing
	if err != nil {
		return nil, fmt.Errorf("damaged .npz file: %w", err)
	}
	return newArray(data)
}

var errExpands = fmt.Errorf("the data expands more than %d times; if that is right, save it uncompressed or sparse", maxRatio)

// allow checks that n numbers may be kept, now and then as a list grows.
func (r *reader) allow(n int) error {
	switch {
	case n == 0 || n%freeNumbers != 0:
		return nil
	case int64(n) >= maxRatio*r.size:
		return errExpands
	}
	return bigmem.Check(int64(n)*64, "reading the matrix")
}

func (r *reader) dense(a *array) (*Matrix, error) {
	shape := a.shape
	if len(shape) == 1 {
		shape = []int64{1, shape[0]}
	}
	if _, err := a.decoder(); err != nil {
		return nil, err
	}
	if len(shape) != 2 || max(shape[0], shape[1]) > math.MaxUint32 {
		return nil, fmt.Errorf("an array of shape %.60s is no matrix of two dimensions below 2^32", fmt.Sprint(a.shape))
	}
	m := &Matrix{Rows: shape[0], Cols: shape[1]}
	err := a.each(func(i int64, x float64) error {
		if x == 0 {
			return nil
		}
		e := Entry{uint32(i / m.Cols), uint32(i % m.Cols), x}
		if a.fortran {
			e = Entry{uint32(i % m.Rows), uint32(i / m.Rows), x}
		}
		m.Entries = append(m.Entries, e)
		return r.allow(len(m.Entries))
	})
	if err != nil {
		return nil, err
	}
	return m, m.normalise()
}

// normalise sorts the entries, adds up those at one place as SciPy does, and drops zeros.
func (m *Matrix) normalise() error {
	if !slices.IsSortedFunc(m.Entries, Compare) {
		// The values take part in the order, so that sums do not depend on the sort.
		slices.SortFunc(m.Entries, func(a, b Entry) int { return cmp.Or(Compare(a, b), cmp.Compare(a.Value, b.Value)) })
	}
	merged := m.Entries[:0]
	for _, e := range m.Entries {
		if last := len(merged) - 1; last >= 0 && Compare(merged[last], e) == 0 {
			merged, e.Value = merged[:last], e.Value+merged[last].Value
		}
		if math.IsNaN(e.Value) || math.IsInf(e.Value, 0) {
			return fmt.Errorf("the entry [%d, %d] is %v; write 0 where there is no synapse", e.Row, e.Col, e.Value)
		}
		if e.Value != 0 {
			merged = append(merged, e)
		}
	}
	m.Entries = merged
	return nil
}
