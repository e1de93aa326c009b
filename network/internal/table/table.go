// Package table reads tables as spreadsheets, NumPy, pandas, R, NEST, PyNN and
// Brian save them, from text and from arrays alike. It detects the header, the
// separator, the decimal mark and the units, accounts for every column, and refuses
// what it cannot tell apart.
package table

import (
	"errors"
	"fmt"
	"slices"

	"github.com/spikefit/spikefit/network/internal/input"
)

// Options settle what a file leaves open.
type Options struct {
	Columns  []string // names of the file's columns, replacing any header; "-" skips one
	Skip     []string // names of columns to leave out
	Where    []string // only rows with each "column=value" are read
	Fallback []string // names for a file of this many columns that has no header
	Decimal  string   // "point", "comma", or "" to detect it
	System   string   // gives the units that nothing else states
	Array    string   // name of the array to take from an archive
	Step     float64  // the network's, in ms

	// IsName knows the words with which a row may start although they look like a
	// comment or a total. It may be nil.
	IsName func(cell []byte) bool
}

// A cursor is the current row of a file, and its first fault.
type cursor struct {
	file  *input.File
	line  int // of the text, from 1; in arrays the row, from 1, or 0 before the first
	cells [][]byte
	err   error
}

// Err returns the first fault.
func (c *cursor) Err() error { return c.err }

// Line returns the place of the current row, for [Reader.FailAt].
func (c *cursor) Line() int { return c.line }

// Failf records a fault in the current row, unless there is an earlier one.
func (c *cursor) Failf(format string, args ...any) { c.FailAt(c.line, format, args...) }

// FailAt records a fault in a row, unless there is an earlier one.
func (c *cursor) FailAt(line int, format string, args ...any) {
	if c.err != nil {
		return
	}
	switch err := fmt.Errorf(format, args...); {
	case c.file.Kind == input.Text || c.file.Kind == input.MatrixMarket:
		c.err = fmt.Errorf("%s:%d: %w", c.file.Name, max(line, 1), err)
	case line > 0:
		c.err = c.file.Errorf("row [%d]: %w", line-1, err)
	default:
		c.err = c.file.Errorf("%w", err)
	}
}

// fail records a fault of the whole file, unless it is nil or there is an earlier one.
func (c *cursor) fail(err error) {
	if c.err == nil && err != nil {
		c.err = c.file.Errorf("%w", err)
	}
}

// Reserve notes that the current row needs so many bytes, and fails if memory runs out.
func (c *cursor) Reserve(bytes int64) { c.fail(c.file.Reserve(bytes)) }

// A source fills a cursor's cells, row by row.
type source interface{ next() bool }

// A Reader reads a table row by row. Its methods take the index of a Column in
// the Schema. After the first fault they return zeros, and Err reports it.
type Reader struct {
	cursor
	schema  Schema
	opts    Options
	source  source
	head    heading
	columns []column
	marks   marks
	rules   []rule // on cells that the caller does not read
	rows    int64  // in the file
	taken   int64  // of those, the rows that the option "where" admits
}

// A headerError is about a file that names none of the columns, and so may be a matrix.
type headerError struct{ error }

// NoHeader reports whether err is about a file that names none of the columns.
func NoHeader(err error) bool { return errors.As(err, new(headerError)) }

// Open reads the header of a table.
func Open(f *input.File, schema Schema, opts Options) (*Reader, error) {
	r := newReader(f, schema, opts)
	if err := f.RefuseMemory(); err != nil {
		return nil, err
	}
	switch f.Kind {
	case input.Text:
		r.openText()
	case input.MatrixMarket:
		r.failHeader("this is a Matrix Market file, which holds a matrix and no table; save the table as CSV")
	default:
		r.openArrays()
	}
	if r.err == nil {
		line := r.line
		r.line = r.head.line
		r.bind()
		r.line = line
	}
	if r.err != nil {
		return nil, r.err
	}
	return r, nil
}

func newReader(f *input.File, schema Schema, opts Options) *Reader {
	r := &Reader{cursor: cursor{file: f}, schema: schema, opts: opts, marks: marks{decimal: opts.Decimal}}
	for _, c := range schema.Columns {
		r.columns = append(r.columns, column{Column: c, at: -1, measure: measure{unitAt: -1}})
	}
	return r
}

// failHeader records that the file has no header that is of any use.
func (r *Reader) failHeader(format string, args ...any) {
	if r.err == nil {
		r.Failf(format, args...)
		r.err = headerError{r.err}
	}
}

// File returns the file that is read.
func (r *Reader) File() *input.File { return r.file }

// Names returns the names of all columns in the file.
func (r *Reader) Names() []string { return r.head.names }

// FromPyNN reports whether the file has PyNN's header.
func (r *Reader) FromPyNN() bool { return r.head.pyNN }

// Has reports whether the file has a column.
func (r *Reader) Has(col int) bool { return r.columns[col].at >= 0 }

// Heading returns which of its names the file gives a column.
func (r *Reader) Heading(col int) string { return r.columns[col].heading }

// Name returns a column's name as the file writes it.
func (r *Reader) Name(col int) string { return r.head.names[r.columns[col].at] }

// Next moves to the next row, and reports whether there is one. After the last it
// checks what only the whole table shows.
func (r *Reader) Next() bool {
	for r.err == nil && r.source.next() {
		if r.rows++; r.rules == nil || r.admit() {
			r.taken++
			return r.err == nil
		}
	}
	if r.rows > 0 && r.taken == 0 {
		r.fail(fmt.Errorf("no row has %s; correct %s", input.Quote(r.opts.Where), r.file.Key("where")))
	}
	r.checkMarks()
	return false
}

// Cell returns the text at a position in the row, which may be empty.
func (r *Reader) Cell(at int) []byte {
	if at < 0 || at >= len(r.cells) {
		return nil
	}
	return r.cells[at]
}

// Unused returns the position of a column that nothing reads and the user has not
// skipped, for [Reader.Cell], or -1.
func (r *Reader) Unused(name string) int {
	is := func(other string) bool { return fold(other) == name }
	if slices.ContainsFunc(r.opts.Skip, is) {
		return -1
	}
	return slices.IndexFunc(r.head.names, is)
}

// Peek returns a cell's text, which may be empty and is valid until Next.
func (r *Reader) Peek(col int) []byte { return r.Cell(r.columns[col].at) }

// Bytes is Peek, but an empty cell is a fault.
func (r *Reader) Bytes(col int) []byte {
	cell := r.Peek(col)
	if len(cell) == 0 {
		r.Failf("%s: the cell is empty", r.columns[col].Names[0])
	}
	return cell
}
