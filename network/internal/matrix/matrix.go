// Package matrix reads matrices: NumPy's arrays, SciPy's sparse ones, Matrix Market
// files and grids of numbers in text.
package matrix

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/spikefit/spikefit/network/internal/table"
)

// A Matrix is the entries that are neither zero nor NaN, sorted by row and then
// column. They are finite. A one-dimensional array is one row.
type Matrix struct {
	table.Grid
	Entries []Entry
	NaNs    int64 // entries that were NaN or empty
	Sparse  bool  // the file lists its entries, so it is surely a matrix
	Pattern bool  // the file has no values, and the entries are 1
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
	m.Rows, m.Cols, m.RowLabels, m.ColLabels = m.Cols, m.Rows, m.ColLabels, m.RowLabels
	for i, e := range m.Entries {
		m.Entries[i].Row, m.Entries[i].Col = e.Col, e.Row
	}
	slices.SortFunc(m.Entries, Compare)
}

// Fit gives the matrix a shape, if the file may mean that one: its lines of empty cells
// are rows, it has a row more, which is pandas' header, or it has all entries in one
// line, row after row.
func (m *Matrix) Fit(rows, cols int64) bool {
	if all := m.Rows + int64(len(m.Empty)); m.Cols == cols && (all == rows || m.Numbered && all == rows+1) {
		m.AddEmptyRows()
	}
	if m.Numbered && (m.Rows == rows+1 && m.Cols == cols || m.Rows == rows*cols+1 && m.Cols == 1) {
		m.DropHeader()
	}
	if min(m.Rows, m.Cols) == 1 && m.Rows*m.Cols == rows*cols && m.RowLabels == nil && m.ColLabels == nil && (!m.Sparse || min(rows, cols) > 1) {
		for i, e := range m.Entries {
			at := int64(e.Row) + int64(e.Col)
			m.Entries[i].Row, m.Entries[i].Col = uint32(at/cols), uint32(at%cols)
		}
		m.Rows, m.Cols = rows, cols
	}
	return m.Rows == rows && m.Cols == cols
}

// CheckOrder refuses a matrix whose labels are numbers that do not rise.
func (m *Matrix) CheckOrder() error {
	numbers := func(labels []string) bool { return len(labels) > 0 && table.IsNumber([]byte(labels[0])) }
	byValue := func(a, b string) int { return cmp.Or(len(a)-len(b), cmp.Compare(a, b)) }
	if numbers(m.RowLabels) || numbers(m.ColLabels) && !slices.IsSortedFunc(m.ColLabels, byValue) {
		return errors.New("the numbers that label the rows or columns do not rise; sort the matrix by them")
	}
	return nil
}

// AddEmptyRows takes the lines of empty cells for rows.
func (m *Matrix) AddEmptyRows() {
	var above int
	for i, e := range m.Entries {
		for above < len(m.Empty) && m.Empty[above] <= int64(e.Row) {
			above++
		}
		m.Entries[i].Row += uint32(above)
	}
	added := int64(len(m.Empty))
	m.Rows, m.NaNs, m.Empty = m.Rows+added, m.NaNs+added*m.Cols, nil
}

// DropHeader removes the first row.
func (m *Matrix) DropHeader() {
	m.Entries = slices.DeleteFunc(m.Entries, func(e Entry) bool { return e.Row == 0 })
	for i := range m.Entries {
		m.Entries[i].Row--
	}
	m.Rows, m.Numbered, m.Odd = m.Rows-1, false, false
}

// normalise sorts the entries, adds up those at one place as SciPy does, and drops zeros.
func (m *Matrix) normalise() error {
	if !slices.IsSortedFunc(m.Entries, Compare) {
		// The values take part in the order, so that sums do not depend on the sort.
		slices.SortFunc(m.Entries, func(a, b Entry) int { return cmp.Or(Compare(a, b), cmp.Compare(a.Value, b.Value)) })
	}
	merged := m.Entries[:0]
	for _, e := range m.Entries {
		if last := len(merged) - 1; last >= 0 && merged[last].Col == e.Col && merged[last].Row == e.Row {
			merged, e.Value = merged[:last], e.Value+merged[last].Value
		}
		if math.IsInf(e.Value, 0) {
			return fmt.Errorf("the entry [%d, %d] is %v; write 0 or NaN where there is none", e.Row, e.Col, e.Value)
		}
		if e.Value != 0 {
			merged = append(merged, e)
		}
	}
	m.Entries = merged
	return nil
}
