// Package table reads tables of numbers as spreadsheets, NumPy, pandas, NEST and
// PyNN save them. It detects the encoding, the header, the separator, the
// decimal mark and the units, and refuses what it cannot tell apart.
package table

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"

	"github.com/spikefit/spikefit/internal/textfile"
)

// A Column is one quantity that the caller wants.
type Column struct {
	Names    []string // its usual name, then others
	Unit     string   // values are converted to this unit, if any
	Required bool
	Text     bool // the cells are words, not numbers

	// Stated is the unit that the user gave for the cells, through the option UnitKey.
	Stated, UnitKey string
}

// Options settle what a file leaves open.
type Options struct {
	Columns  []string // names of the file's columns, replacing any header; "-" skips one
	Fallback []string // names for a file of this many columns that has no header
	Decimal  string   // "point", "comma", or "" to detect it

	// Key words an option's name for a message, such as `the key "decimal"`.
	// It returns "" if the user has no way to give the option.
	Key func(name string) string
}

// A Reader reads a table row by row. Its methods take the index of a Column in
// the list given to Open. After the first fault they return zeros, and Err reports it.
type Reader struct {
	name    string
	opts    Options
	columns []column
	file    io.Closer
	lines   *bufio.Scanner
	line    int // of the current row
	err     error

	header  []byte // the header's line, which may come again
	pyNN    bool
	sep     byte
	width   int // cells in a row
	cells   [][]byte
	pending bool // cells holds a row that Next has yet to deliver
	marks   marks
}

// Open opens the table in a file and reads its header.
func Open(path string, columns []Column, opts Options) (*Reader, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, textfile.PathError(path, err)
	}
	r, err := NewReader(path, f, columns, opts)
	if err != nil {
		f.Close()
		return nil, err
	}
	r.file = f
	return r, nil
}

// NewReader reads the header of the table in src, which messages call name.
func NewReader(name string, src io.Reader, columns []Column, opts Options) (*Reader, error) {
	src, err := textfile.NewReader(src)
	if err != nil {
		return nil, textfile.PathError(name, err)
	}
	if opts.Key == nil {
		opts.Key = func(name string) string { return fmt.Sprintf("the key %q", name) }
	}
	r := &Reader{name: name, opts: opts, lines: bufio.NewScanner(src)}
	r.lines.Buffer(make([]byte, 64<<10), maxLine)
	r.lines.Split(scanLines)
	for _, c := range columns {
		r.columns = append(r.columns, column{Column: c, at: -1})
	}
	if r.readHeader(); r.err != nil {
		return nil, r.err
	}
	return r, nil
}

// Close closes the file.
func (r *Reader) Close() {
	if r.file != nil {
		r.file.Close()
	}
}

// Has reports whether the file has a column.
func (r *Reader) Has(col int) bool { return r.columns[col].at >= 0 }

// Heading returns which of its Names the file gives a column.
func (r *Reader) Heading(col int) string { return r.columns[col].heading }

// HasUnit reports whether the file or the user has stated a column's unit so far.
func (r *Reader) HasUnit(col int) bool { return r.columns[col].hasUnit }

// Err returns the first fault.
func (r *Reader) Err() error { return r.err }

// Failf records a fault in the current row, unless there is an earlier one.
func (r *Reader) Failf(format string, args ...any) {
	if r.err == nil {
		r.err = fmt.Errorf("%s:%d: %w", r.name, max(r.line, 1), fmt.Errorf(format, args...))
	}
}

// Remedy words advice about an option, whose name takes the place of %s in
// format. It returns "" if the user cannot give that option.
func (r *Reader) Remedy(format, option string) string {
	key := r.opts.Key(option)
	if key == "" {
		return ""
	}
	return fmt.Sprintf(format, key)
}

// Next moves to the next row, and reports whether there is one.
func (r *Reader) Next() bool {
	if r.pending {
		r.pending = false
		return r.err == nil
	}
	for {
		line, ok := r.nextLine()
		if !ok {
			r.checkMarks()
			return false
		}
		if isComment(line) || bytes.Equal(line, r.header) {
			continue
		}
		if r.splitRow(line); len(r.cells) == 0 {
			continue
		}
		if c := r.cells[0]; len(c) > 0 && c[0] > '9' && r.isTotal() {
			r.expectEnd()
			continue
		}
		r.checkWidth()
		return r.err == nil
	}
}

// nextLine returns the next line that is not blank. It is valid until the next call.
func (r *Reader) nextLine() ([]byte, bool) {
	for r.err == nil && r.lines.Scan() && r.lines.Err() == nil {
		r.line++
		if line := r.lines.Bytes(); !isBlank(line) {
			return line, true
		}
	}
	if err := r.lines.Err(); errors.Is(err, bufio.ErrTooLong) {
		r.line++
		r.Failf("the line is longer than the limit of %d bytes; is this a text table?", maxLine)
	} else if err != nil && r.err == nil {
		r.err = textfile.PathError(r.name, err)
	}
	return nil, false
}

// splitRow fills r.cells from a line, and from those after it while a quote is open.
func (r *Reader) splitRow(line []byte) {
	var open bool
	r.cells, open = split(r.cells[:0], line, r.sep)
	if open {
		line = slices.Clone(line)
	}
	for start := r.line; open; {
		more, ok := r.nextLine()
		if !ok || r.line-start > maxCellLines || len(line) > maxLine {
			r.line, r.cells = start, nil
			r.Failf("a quote is never closed")
			return
		}
		line = append(append(line, ' '), more...)
		r.cells, open = split(r.cells[:0], line, r.sep)
	}
	if r.sep == '\t' && len(r.cells) < r.width {
		if loose, _ := split(nil, line, ' '); len(loose) == r.width && allNumbers(loose) {
			r.cells = loose
		}
	}
}

func (r *Reader) checkWidth() {
	switch n := len(r.cells); {
	case n > r.width && r.sep == ',':
		r.Failf("%d cells, but the table has %d columns; with decimal commas, separate cells by semicolons", n, r.width)
	case n > r.width, n < r.width && r.sep == ' ':
		r.Failf("%d cells, but the table has %d columns", n, r.width)
	}
}

// isTotal reports whether the row is a spreadsheet's sum of the rows above.
func (r *Reader) isTotal() bool {
	return slices.ContainsFunc([]string{"total", "totals", "sum"}, func(s string) bool { return bytes.EqualFold(r.cells[0], []byte(s)) }) &&
		!slices.ContainsFunc(r.columns, func(c column) bool { return c.at == 0 && c.Text })
}

func (r *Reader) expectEnd() {
	for line, ok := r.nextLine(); ok; line, ok = r.nextLine() {
		if !isComment(line) {
			r.Failf("more rows follow a row of totals; remove that row")
		}
	}
}

// Bytes returns a cell's text, which is valid until Next. An empty cell is a fault.
func (r *Reader) Bytes(col int) []byte {
	c := &r.columns[col]
	if c.at < 0 || c.at >= len(r.cells) || len(r.cells[c.at]) == 0 {
		r.Failf("%s: the cell is empty", c.Names[0])
		return nil
	}
	return r.cells[c.at]
}
