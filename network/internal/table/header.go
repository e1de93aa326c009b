package table

import (
	"bytes"
	"cmp"
	"regexp"
	"slices"
	"strings"

	"github.com/spikefit/spikefit/internal/textfile"
	"github.com/spikefit/spikefit/internal/unit"
)

// A heading is a line read as the names of columns.
type heading struct {
	names     []string
	units     []string // from a row of units below the names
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

// readHeader reads up to the first row and binds the Columns to cells.
func (r *Reader) readHeader() {
	var head heading
	var sep byte
	var row []byte
	for above := 0; row == nil; {
		line, ok := r.nextLine()
		if !ok {
			break
		}
		if above += len(line) + 1; above > maxTitle {
			r.Failf("found no table in the first %d KiB", maxTitle>>10)
			return
		}
		h := r.parseHeading(line)
		switch {
		case len(line) == 5 && bytes.EqualFold(line[:4], []byte("sep=")):
			sep = line[4]
		case h.replaces(head):
			h.pyNN = h.pyNN || head.pyNN
			head = h
		case h.commented:
			if h.known > head.known && !head.complete {
				head = h
			}
		case head.names != nil && head.units == nil && unitsRow(line, head.sep) != nil:
			head.units = unitsRow(line, head.sep)
		case head.complete && !head.commented, r.looksLikeRow(line):
			row = line
		case !head.complete && h.known >= head.known:
			head = h
		}
	}
	if r.err == nil {
		r.start(head, row, sep)
	}
}

// start settles the names and the separator. row is the first row, or nil.
func (r *Reader) start(head heading, row []byte, sep byte) {
	if !head.commented {
		r.header = head.text
	}
	switch {
	case r.opts.Columns != nil:
		head = r.renamed(head)
	case head.names == nil, head.commented && head.known == 0:
		head = heading{names: r.opts.Fallback, complete: r.opts.Fallback != nil}
		if !head.complete || row != nil && chooseSeparator(row, sep, len(head.names)) == 0 {
			r.failHeaderless(row)
			return
		}
	}
	r.pyNN = head.pyNN
	if row != nil && head.complete {
		head.names = r.readFirstRow(head, row, sep)
	}
	line := r.line
	r.line = cmp.Or(head.line, line)
	r.bind(head)
	r.line = line
}

// renamed gives a header the user's names. The units that it states still hold.
func (r *Reader) renamed(head heading) heading {
	if len(head.names) != len(r.opts.Columns) {
		head.units = nil
	} else if head.units == nil {
		head.units = make([]string, len(head.names))
		for i, name := range head.names {
			if _, _, unitName := r.match(name); unit.Known(unitName) {
				head.units[i] = unitName
			}
		}
	}
	head.names, head.complete = r.opts.Columns, true
	return head
}

// readFirstRow settles the separator, and returns a name for each cell of a row.
func (r *Reader) readFirstRow(head heading, row []byte, sep byte) []string {
	names := head.names
	if sep == 0 && !head.commented && len(names) > 1 {
		sep = head.sep
	}
	r.sep, r.width = cmp.Or(chooseSeparator(row, sep, len(names)), likelySeparator(row, sep)), len(names)
	rowSeparators := bytes.Count(row, []byte{r.sep})
	if r.splitRow(row); len(r.cells) == len(names)+1 {
		// pandas leaves its index column without a name.
		if r.sep == ' ' && string(r.cells[0]) == "0" && bytes.HasPrefix(r.header, []byte(" ")) {
			names = slices.Concat([]string{""}, names)
		} else if r.sep != ' ' && rowSeparators == bytes.Count(r.header, []byte{r.sep}) {
			names = slices.Concat(names, []string{""})
		}
	}
	r.width, r.pending = len(names), true
	r.checkWidth()
	return names
}

func (r *Reader) failHeaderless(row []byte) {
	var names []string
	for _, c := range r.columns {
		if c.Required || c.UnitKey != "" {
			names = append(names, c.example())
		}
	}
	if row == nil {
		r.Failf("the file is empty; expected a header such as %s, and rows", strings.Join(names, ","))
		return
	}
	r.Failf("no header says what the columns and their units are; add one such as %s%s",
		strings.Join(names, ","), r.Remedy(", or list them with %s", "columns"))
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
func (r *Reader) looksLikeRow(line []byte) bool {
	cells, _ := split(nil, line, likelySeparator(line, 0))
	var numbers, words int
	for _, cell := range cells {
		if isNumber(cell) {
			numbers++
		} else if len(cell) > 0 {
			words++
		}
	}
	if loose, _ := split(nil, line, ' '); allNumbers(loose) {
		return true
	}
	return numbers > words || numbers > 1 || numbers > 0 && len(cells) == len(r.opts.Columns)
}

var pyNNHeader = regexp.MustCompile(`^\s*columns\s*=\s*[\[(](.*)[\])][\s,;]*$`)

// parseHeading reads a line as names, with the separator that explains the most.
func (r *Reader) parseHeading(line []byte) heading {
	best := heading{text: slices.Clone(line), line: r.line, commented: isComment(line), known: -1}
	text := []byte(strings.ReplaceAll(textfile.Readings(string(line))[0], "\u00a0", " "))
	if best.commented {
		text = bytes.TrimLeft(bytes.TrimLeft(text, " \t"), commentMarks)
	}
	if m := pyNNHeader.FindSubmatch(text); m != nil {
		best.pyNN, text = true, bytes.ReplaceAll(m[1], []byte("'"), []byte(`"`))
	}
	for _, sep := range []byte(separators) {
		if sep == ' ' && bytes.ContainsAny(text, ",;") {
			continue
		}
		h := best
		h.sep, h.names = sep, splitNames(text, sep)
		h.known, h.complete = r.recognise(h.names)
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

// unitsRow returns the cells of a line that holds only units, or nil.
func unitsRow(line []byte, sep byte) []string {
	cells, open := split(nil, line, sep)
	if open || len(cells) == 0 {
		return nil
	}
	units := make([]string, len(cells))
	for i, cell := range cells {
		name := strings.Trim(textfile.Readings(string(cell))[0], "()[] ")
		if unit.Known(name) {
			units[i] = name
		} else if !slices.Contains([]string{"", "-", "#", "id", "index", "unit", "units"}, strings.ToLower(name)) {
			return nil
		}
	}
	return units
}
