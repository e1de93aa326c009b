package matrix

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/spikefit/spikefit/network/internal/input"
	"github.com/spikefit/spikefit/network/internal/table"
)

var errInconsistent = errors.New("the indices of the sparse matrix do not fit its shape and data")

// sparse reads what scipy.sparse.save_npz writes.
func (r *reader) sparse() (*Matrix, error) {
	a, err := r.arrays.Array("format")
	if err != nil {
		return nil, err
	}
	format, err := a.Word()
	if err != nil {
		return nil, err
	}
	shape, err := r.indices("shape")
	if err != nil {
		return nil, err
	}
	if len(shape) != 2 {
		return nil, fmt.Errorf("the sparse array has %d dimensions, not 2", len(shape))
	}
	var rows, cols []uint32
	switch format {
	case "csr":
		rows, cols, err = r.compressed(shape[0])
	case "csc":
		cols, rows, err = r.compressed(shape[1])
	case "coo":
		rows, cols, err = r.coordinates()
	default:
		err = fmt.Errorf("the sparse format %.20q is not supported; save matrix.tocsr()", format)
	}
	if err != nil {
		return nil, err
	}
	if a, err = r.arrays.Array("data"); err != nil {
		return nil, err
	}
	if len(rows) != len(cols) || a.Count != int64(len(rows)) {
		return nil, errInconsistent
	}
	if err := a.Each(func(i int64, x float64) error {
		if rows[i] >= shape[0] || cols[i] >= shape[1] {
			return errInconsistent
		}
		return r.add(int64(rows[i]), int64(cols[i]), x)
	}); err != nil {
		return nil, err
	}
	return &Matrix{Grid: table.Grid{Rows: int64(shape[0]), Cols: int64(shape[1])}, Sparse: true}, nil
}

// indices reads an array of whole numbers.
func (r *reader) indices(name string) ([]uint32, error) {
	a, err := r.arrays.Array(name)
	if err != nil {
		return nil, err
	}
	var list input.List[uint32]
	err = a.Each(func(_ int64, x float64) error {
		if !(x >= 0 && x <= math.MaxUint32) || x != math.Trunc(x) {
			return fmt.Errorf("%q holds %v, which is no whole number from 0 to 2^32", name, x)
		}
		list.Add(uint32(x))
		return r.allow(list.Len(), 12) // in the list, in its copy, and spread over the entries
	})
	if err != nil {
		return nil, err
	}
	return list.Take(), nil
}

func (r *reader) coordinates() (rows, cols []uint32, err error) {
	if rows, err = r.indices("row"); err == nil {
		cols, err = r.indices("col")
	}
	return rows, cols, err
}

// compressed returns both indices of each entry, of which the major one is stored
// as the start of each of its count runs.
func (r *reader) compressed(count uint32) (major, minor []uint32, err error) {
	starts, err := r.indices("indptr")
	if err != nil {
		return nil, nil, err
	}
	if minor, err = r.indices("indices"); err != nil {
		return nil, nil, err
	}
	if len(starts) != int(count)+1 || starts[0] != 0 || int(starts[count]) != len(minor) || !slices.IsSorted(starts) {
		return nil, nil, errInconsistent
	}
	major = make([]uint32, len(minor))
	for i := range count {
		for j := starts[i]; j < starts[i+1]; j++ {
			major[j] = i
		}
	}
	return major, minor, nil
}
