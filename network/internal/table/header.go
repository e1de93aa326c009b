package table

import (
	"bytes"
	"cmp"
	"regexp"
	"slices"
	"strings"

	"github.com/spikefit/spikefit/internal/prose"
	"github.com/spikefit/spikefit/internal/textfile"
	"github.com/spikefit/spikefit/internal/unit"
)

// A heading is a line read as the names of columns.
type heading struct {
	names     []string
	units     []string // from a row of units below the names
	titles    []string // the other lines above the first row
	text      []byte
	line      int
	sep       byte
	known     int  // names that mean a Column
	complete  bool // every required Column is among them
	commented bool
	pyNN      bool
}

// replaces reports whether h is a better header than old, which came before it.
func (h heading) replaces(old heading) bool {
	switch {
	case !h.complete || !old.complete:
		return h.complete
	case h.commented != old.commented:
		return old.commented
	}
	return h.known >= old.known && !old.pyNN
}

// openText reads up to the first row, and settles the names and the separator.
func (r *Reader) openText() {
	t := newText(r, maxLine)
	head, row, sep := t.readHeader()
	if t.tooLong {
		t.err = headerError{t.err}
	}
	if t.err != nil {
		return
	}
	switch r.head = head; {
	case t.opts.Columns != nil:
		r.head = r.renamed(head)
	case head.names == nil, head.commented && head.known == 0:
		r.head = heading{names: t.opts.Fallback, titles: head.titles, complete: t.opts.Fallback != nil}
		if !r.head.complete || row != nil && chooseSeparator(row, sep, len(r.head.names)) == 0 {
			r.failHeaderless(row == nil)
			return
		}
	}
	if len(r.head.names) > maxColumns {
		r.failHeader("more than the limit of %d columns", maxColumns)
	} else if row != nil && r.head.complete {
		t.readFirstRow(row, sep)
	}
	r.head.line = cmp.Or(r.head.line, r.line)
}

// readHeader returns the best header above the first row, that row or nil, and the
// separator if the file states one.
func (t *text) readHeader() (head heading, row []byte, sep byte) {
	var titles []string
	var seen int // the line of a header that has been seen ahead
	for above := 0; row == nil; {
		line, ok := t.nextLine()
		if !ok {
			break
		}
		if above += len(line) + 1; above > maxTitle {
			t.failHeader("found no table in the first %d KiB", maxTitle>>10)
			break
		}
		h := t.parseHeading(line)
		switch {
		case statedSeparator(line) != 0:
			sep = statedSeparator(line)
		case h.replaces(head):
			h.pyNN = h.pyNN || head.pyNN
			head = h
			continue
		case isRule(line):
		case head.names != nil && head.units == nil && head.readUnits(h):
		case h.commented:
			if h.known > head.known && !head.complete {
				head = h
			}
		case head.complete && !head.commented:
			row = h.text
		case t.looksLikeRow(line, head):
			if t.line > seen && !head.complete {
				seen = t.headerAhead(h.text)
			}
			if t.line > seen {
				row = h.text
			}
		case !head.complete && h.known >= head.known:
			head = h
		}
		if row == nil {
			titles = addTitle(titles, h.text)
		}
	}
	head.titles = titles
	return head, row, sep
}

// statedSeparator reads Excel's line "sep=;".
func statedSeparator(line []byte) byte {
	if len(line) == 5 && bytes.EqualFold(line[:4], []byte("sep=")) {
		return line[4]
	}
	return 0
}

// addTitle keeps the first few short lines, without their comment marks.
func addTitle(titles []string, line []byte) []string {
	if len(titles) == 50 || len(line) > 500 {
		return titles
	}
	return append(titles, strings.Trim(textfile.Readings(string(line))[0], commentMarks+" \t,;\""))
}

// headerAhead looks past a line that seems a row, such as a count or a title with
// numbers in it, and returns the number of the line with a complete header, or 0.
func (t *text) headerAhead(first []byte) (found int) {
	const reach = 20 // lines
	passed, start := []numberedLine{{first, t.line}}, t.line
	var h heading
	for size := 0; len(passed) <= reach && size < maxTitle && found == 0; {
		line, ok := t.nextLine()
		if !ok {
			break
		}
		passed, size = append(passed, numberedLine{slices.Clone(line), t.line}), size+len(line)
		if isPlain(bytes.Map(dropSeparator, line)) {
			continue
		}
		// Where rows can do without a header, a comment among them is none.
		if h = t.parseHeading(line); h.complete && (!h.commented || t.opts.Columns == nil && t.opts.Fallback == nil && len(h.names) > 1) {
			found = t.line
		}
	}
	t.again, t.line = append(passed[1:], t.again...), start
	var rows int
	for _, line := range passed {
		if cells, _ := split(nil, line.text, h.sep); found != 0 && len(cells) == len(h.names) && allNumbers(cells) {
			rows++
		}
	}
	if rows > 0 {
		t.file.Warnf("%s of numbers above the header on line %d left out", prose.Plural(rows, "row"), found)
	}
	return found
}

func dropSeparator(c rune) rune {
	if strings.ContainsRune(separators, c) {
		return -1
	}
	return c
}

// renamed gives a header the user's names. The units that it states still hold.
func (r *Reader) renamed(head heading) heading {
	if len(head.names) != len(r.opts.Columns) {
		head.units = nil
	} else if head.units == nil {
		head.units = make([]string, len(head.names))
		for i, name := range head.names {
			if words := wordsOf(name); len(words) > 1 && isUnit(words[len(words)-1]) {
				head.units[i] = cmp.Or(r.schema.Match(name).Unit, words[len(words)-1])
			}
		}
	}
	head.names, head.complete = r.opts.Columns, true
	return head
}

// readFirstRow settles the separator, and gives each cell of a row a name.
func (t *text) readFirstRow(row []byte, sep byte) {
	head := &t.head
	if sep == 0 && !head.commented && len(head.names) > 1 {
		sep = head.sep
	}
	t.width = len(head.names)
	bare := row
	if at := remarkAt(row); at >= 0 && bytes.Count(row[:at], []byte(`"`))%2 == 0 {
		bare = row[:at]
	}
	t.setSeparator(cmp.Or(chooseSeparator(bare, sep, t.width), chooseSeparator(row, sep, t.width), likelySeparator(bare, sep)))
	if t.splitRow(row); len(t.cells) == t.width+1 && !head.commented {
		if t.sep != ' ' && bytes.Count(row, []byte{t.sep}) == bytes.Count(head.text, []byte{t.sep}) {
			head.names = slices.Concat(head.names, []string{""})
		} else if t.unnamedIndex(row) {
			head.names, head.units = slices.Concat([]string{""}, head.names), slices.Concat([]string{""}, head.units)
		}
	}
	t.width, t.pending = len(head.names), true
	t.checkWidth()
}

// unnamedIndex reports whether the first row starts with an index for which the header
// has no name, as pandas and R write it.
func (t *text) unnamedIndex(row []byte) bool {
	pandas := t.sep == ' ' && string(t.cells[0]) == "0" && bytes.HasPrefix(t.head.text, []byte(" "))
	return pandas || quotedIndex.Match(row) && bytes.HasPrefix(t.head.text, []byte(`"`))
}

// quotedIndex matches a row of R's write.table, which quotes its number.
var quotedIndex = regexp.MustCompile(`^"\d+"[ \t,;](?:[^"]|"\D)`)

func (r *Reader) failHeaderless(empty bool) {
	var names []string
	anyNeeded := slices.ContainsFunc(r.columns, func(c column) bool { return c.Required })
	for i, c := range r.columns {
		if c.Required || c.UnitKey != "" || !anyNeeded && i < 2 {
			names = append(names, c.example())
		}
	}
	if empty {
		r.Failf("the file is empty; expected a header such as %s, and rows", strings.Join(names, ","))
		return
	}
	r.failHeader("no header says what the columns and their units are; add one such as %s%s",
		strings.Join(names, ","), r.file.Remedy(", or list them with %s", "columns"))
}

// chooseSeparator returns a separator that cuts row into width cells, or 0.
func chooseSeparator(row []byte, prefer byte, width int) byte {
	if last := row[len(row)-1]; prefer == 0 && (last == ',' || last == ';') {
		prefer = last
	}
	for _, sep := range append([]byte{prefer}, separators...) {
		if cells, _ := split(nil, row, sep); sep != 0 && len(cells) == width && (width > 1 || sep != ' ') {
			return sep
		}
	}
	return 0
}

func likelySeparator(row []byte, prefer byte) byte {
	if prefer != 0 {
		return prefer
	}
	for _, sep := range []byte(separators) {
		if bytes.IndexByte(row, sep) >= 0 {
			return sep
		}
	}
	return '\t'
}

// looksLikeRow tells data from titles where no plain header marks the start.
// It errs towards data: a title taken for a row is refused, but a row taken for
// a title would be lost.
func (t *text) looksLikeRow(line []byte, head heading) bool {
	if at := remarkAt(line); at >= 0 {
		line = line[:at]
	}
	cells, _ := split(nil, line, likelySeparator(line, 0))
	numbers, words := census(cells, IsNumber)
	if loose, _ := split(nil, line, ' '); allNumbers(loose) {
		return true
	}
	width := len(t.opts.Columns)
	if width == 0 && head.complete {
		width = len(head.names)
	}
	return numbers > words || numbers > 1 || numbers > 0 && len(cells) == width || width > 1 && len(cells) == width && (head.complete || t.namesGoOn(width))
}

// namesGoOn reports whether a line of words is the first row in a list that has only
// names. A header would have numbers below it.
func (t *text) namesGoOn(width int) bool {
	start := t.line
	line, ok := t.nextLine()
	if !ok {
		return false
	}
	t.again, t.line = slices.Insert(t.again, 0, numberedLine{slices.Clone(line), t.line}), start
	below, _ := split(nil, line, likelySeparator(line, 0))
	numbers, _ := census(below, IsNumber)
	return numbers == 0 && len(below) == width && !t.parseHeading(line).complete
}

func census(cells [][]byte, isNumber func([]byte) bool) (numbers, words int) {
	for _, cell := range cells {
		if isNumber(cell) {
			numbers++
		} else if len(cell) > 0 {
			words++
		}
	}
	return numbers, words
}

var pyNNHeader = regexp.MustCompile(`^\s*columns\s*=\s*[\[(](.*)[\])][\s,;]*$`)

// parseHeading reads a line as names, with the separator that explains the most.
func (t *text) parseHeading(line []byte) heading {
	best := heading{text: slices.Clone(line), line: t.line, commented: t.isComment(line), known: -1}
	text := []byte(strings.ReplaceAll(textfile.Readings(string(line))[0], "\u00a0", " "))
	if best.commented {
		text = bytes.TrimLeft(bytes.TrimLeft(text, " \t"), commentMarks)
	}
	if at := bytes.Index(text, []byte(" # ")); at > 0 && !bytes.ContainsAny(text[at:], "|\t") {
		text = text[:at]
	}
	if m := pyNNHeader.FindSubmatch(text); m != nil {
		best.pyNN, text = true, bytes.ReplaceAll(m[1], []byte("'"), []byte(`"`))
	}
	for _, sep := range []byte(separators) {
		if sep == ' ' && bytes.ContainsAny(text, ",;") || sep > ' ' && bytes.IndexByte(text, sep) < 0 {
			continue
		}
		h := best
		h.sep, h.names = sep, splitNames(text, sep)
		// Given one name and not a list of them, PyNN spells it out.
		if h.pyNN && len(h.names) > 6 && !slices.ContainsFunc(h.names, func(name string) bool { return len(name) != 1 }) {
			h.names = append(h.names[:2], strings.Join(h.names[2:], ""))
		}
		h.known, h.complete = t.schema.recognise(h.names)
		// A sentence that mentions the columns is no header.
		if sep == ' ' && (h.commented || h.known == 1) && 2*h.known <= len(h.names) {
			continue
		}
		if h.known > best.known || h.known == best.known && sep != ' ' && len(h.names) > len(best.names) {
			best = h
		}
	}
	return best
}

func splitNames(text []byte, sep byte) []string {
	cells, _ := split(nil, text, sep)
	var names []string
	for _, cell := range cells {
		if sep == ' ' && len(names) > 0 && bytes.IndexAny(cell, "([") == 0 {
			names[len(names)-1] += string(cell)
		} else {
			names = append(names, string(cell))
		}
	}
	return names
}

// readUnits takes the units from the line below the header, if it holds nothing else.
func (h *heading) readUnits(below heading) bool {
	line := below.text
	if below.commented {
		line = bytes.TrimLeft(bytes.TrimLeft(line, " \t"), commentMarks)
	}
	cells, open := split(nil, line, h.sep)
	units := make([]string, len(cells))
	for i, cell := range cells {
		name := strings.Trim(textfile.Readings(string(cell))[0], "()[] ")
		if unit.Known(name) || name == Steps {
			units[i] = name
		} else if !slices.Contains([]string{"", "-", "--", "#", "id", "index", "unit", "units"}, strings.ToLower(name)) {
			return false
		}
	}
	// A comment has to name a unit for each column, or it may be about anything.
	if open || len(cells) == 0 || below.commented && (len(cells) != len(h.names) || strings.Join(units, "") == "") {
		return false
	}
	h.units = units
	return true
}
