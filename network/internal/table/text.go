package table

import (
	"bufio"
	"bytes"
	"errors"
	"slices"

	"github.com/spikefit/spikefit/internal/textfile"
)

// A text is the source of rows for a text file.
type text struct {
	*Reader
	lines   *bufio.Scanner
	limit   int            // of a line
	scanned int            // lines
	again   []numberedLine // to be read once more, before the scanner's
	tooLong bool           // a line was over the limit
	empty   int64          // lines of nothing but separators, since it was last reset

	sep     byte
	width   int    // cells in a row; 0 admits any number
	usual   int    // cells in the row before; a remark adds to them, or to the last
	row     []byte // the current one, as written
	pending bool   // cells holds a row that next has yet to deliver
}

type numberedLine struct {
	text   []byte
	number int
}

func newText(r *Reader, limit int) *text {
	t := &text{Reader: r, limit: limit}
	in, err := r.file.Stream()
	r.fail(err)
	t.lines = bufio.NewScanner(in)
	t.lines.Buffer(make([]byte, min(r.file.Size+textfile.HeadBytes, 64<<10)), limit)
	t.lines.Split(textfile.ScanLines)
	r.source = t
	return t
}

func (t *text) setSeparator(sep byte) { t.sep, t.marks.semicolons = sep, sep == ';' }

func (t *text) next() bool {
	if t.pending {
		t.pending = false
		return true
	}
	for line, ok := t.nextLine(); ok; line, ok = t.nextLine() {
		if line[0]-'0' > 9 && t.isBetweenRows(line) || bytes.Equal(line, t.head.text) && !t.head.commented {
			continue
		}
		if t.splitRow(line); len(t.cells) == 0 {
			continue
		}
		if t.isTotal() {
			t.expectEnd()
			return false
		}
		t.usual = len(t.cells)
		t.checkWidth()
		return t.err == nil
	}
	return false
}

// nextLine returns the next line that is not blank. It is valid until the next call.
func (t *text) nextLine() ([]byte, bool) {
	if len(t.again) > 0 && t.err == nil {
		line := t.again[0]
		t.again, t.line = t.again[1:], line.number
		return line.text, true
	}
	for t.err == nil && t.lines.Scan() && t.lines.Err() == nil {
		t.scanned++
		line := t.lines.Bytes()
		if len(line) > 0 && line[0] == textfile.ByteOrderMark[0] { // where files were joined
			line = bytes.TrimPrefix(line, []byte(textfile.ByteOrderMark))
		}
		if t.line = t.scanned; !isBlank(line) {
			return line, true
		}
		if bytes.ContainsAny(line, ",;\t") {
			t.empty++
		}
	}
	if err := t.lines.Err(); errors.Is(err, bufio.ErrTooLong) && t.err == nil {
		t.line, t.tooLong = t.scanned+1, true
		t.Failf("the line is longer than the limit of %d bytes; is this a text table?", t.limit)
	} else {
		t.fail(err)
	}
	return nil, false
}

// isBetweenRows reports whether a line is a comment or a rule.
func (t *text) isBetweenRows(line []byte) bool {
	if !t.isComment(line) {
		return isRule(line)
	}
	// Files may have been joined whose headers are comments.
	if t.head.commented && t.head.complete && t.opts.Columns == nil && !bytes.Equal(line, t.head.text) && bytes.Contains(line, []byte(t.head.names[0])) {
		if h := t.parseHeading(line); h.complete && len(h.names) > 1 && !slices.Equal(h.names, t.head.names) {
			t.Failf("this header differs from that on line %d; keep the two tables in files of their own", t.head.line)
		}
	}
	return true
}

// isComment knows that a row may start with a name such as "%E".
func (t *text) isComment(line []byte) bool {
	if !isComment(line) {
		return false
	}
	cells, _ := split(nil, line, likelySeparator(line, t.sep))
	return t.opts.IsName == nil || len(cells) < 2 || !t.opts.IsName(cells[0])
}

// splitRow fills the cells from a line, and from those after it while a quote is open.
func (t *text) splitRow(line []byte) {
	var open bool
	t.cells, open = split(t.cells[:0], line, t.sep)
	if n := len(t.cells); open || n != t.usual || n == 0 || hasRemarkMark(t.cells[n-1]) {
		if at := remarkAt(line); at >= 0 && t.cutRemark(line[:at], open) {
			line, open = line[:at], false
		}
	}
	if open {
		line = slices.Clone(line)
	}
	for start := t.line; open; {
		more, ok := t.nextLine()
		if !ok || t.line-start > maxCellLines || len(line) > maxLine {
			t.cells = nil
			t.FailAt(start, "a quote is never closed")
			return
		}
		line = append(append(line, ' '), more...)
		t.cells, open = split(t.cells[:0], line, t.sep)
	}
	if t.row = line; t.sep == '\t' && len(t.cells) < t.width {
		if loose, _ := split(nil, line, ' '); len(loose) == t.width && allNumbers(loose) {
			t.cells = loose
		}
	}
}

// cutRemark takes the cells from the start of a line, if that is a whole row and the
// rest is not part of a word in its last cell.
func (t *text) cutRemark(start []byte, open bool) bool {
	cells, inQuotes := split(nil, start, t.sep)
	if inQuotes || len(cells) < max(t.width, 1) || len(t.cells) == len(cells) && !open && !IsNumber(cells[len(cells)-1]) {
		return false
	}
	t.cells = cells
	return true
}

func (t *text) checkWidth() {
	switch n := len(t.cells); {
	case t.width == 0:
	case n > t.width && t.sep == ',':
		t.Failf("%d cells, but the table has %d columns; with decimal commas, separate cells by semicolons", n, t.width)
	case n > t.width, n < t.width && t.sep == ' ':
		t.Failf("%d cells, but the table has %d columns", n, t.width)
	}
}

// isTotal reports whether the row is a spreadsheet's sum of the rows above.
func (t *text) isTotal() bool {
	first := t.cells[0]
	return len(first) > 2 && first[0] > '9' && (t.opts.IsName == nil || !t.opts.IsName(first)) &&
		slices.ContainsFunc([]string{"total", "totals", "sum"}, func(s string) bool { return bytes.EqualFold(first, []byte(s)) })
}

func (t *text) expectEnd() {
	for line, ok := t.nextLine(); ok; line, ok = t.nextLine() {
		if !t.isBetweenRows(line) {
			t.Failf("more rows follow a row of totals; remove that row")
		}
	}
}
